(module
  (func (export "é🦀") (result i32)
    i32.const 1 ;; 語
    i32.con‸st 2
    i32.add)
  (func (export "b") (result i64)
    (i64.mul (i64.con‸st 3) (i64.const 4)))
  (mem‸ory 1))
