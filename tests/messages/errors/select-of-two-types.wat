;; expect: error 6 says i64
(module
  (func (result i32)
    (select
      (i64.const 1)
      (i32.const 2)
      (i32.const 0))))
