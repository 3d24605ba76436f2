;; expect: fix main=513
(module
  (memory $front 1)
  (memory $back 1)
  (data $back (i32.const 0) "\01")
  (data $back (i32.const 1) "\02")
  (func (export "main") (result i32) (i32.load16_u $back (i32.const 0))))
