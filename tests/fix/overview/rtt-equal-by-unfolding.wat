;; expect: stuck says equi-recursive; keep one
(module
  (type $list (struct (field (ref null $list))))
  (type $unrolled (struct (field (ref null $list))))
  (func (result i32)
    (ref.test (struct.new_default_with_rtt $list (rtt.canon $list)) (rtt.canon $unrolled))))
