;; expect: fix main=0
(module
  (type $base (struct (field i32)))
  (type $more (struct (extend $base) (field i32)))
  (func (export "main") (result i32)
    (ref.test (struct.new_default_with_rtt $more (rtt.canon $more)) (rtt.canon $base))))
