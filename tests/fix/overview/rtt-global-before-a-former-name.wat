;; expect: fix main=1
(module
  (type $box (struct))
  (global (rtt 0 $box) (rtt.canon $box))
  (global i32 (i32.const 1))
  (global i32 (i32.const 2))
  (func (export "main") (result i32) (get_global 1)))
