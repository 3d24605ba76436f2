;; expect: error 3,5 says with a space
(module
  (func $a (result i32) (i64.const 1))
  (func $kept (result i32)
    (; the answer ; )
    (i32.const 1))
  (func $lost))
