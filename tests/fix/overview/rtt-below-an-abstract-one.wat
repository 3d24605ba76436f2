;; expect: stuck says identity matters
(module
  (type $box (struct (field i32)))
  (type $same (struct (field i32)))
  (func (export "main") (result i32)
    (ref.test (struct.new_default_with_rtt $box (rtt.canon $box)) (rtt.sub $same (rtt.canon any)))))
