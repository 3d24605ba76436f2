;; expect: error 3,4,5,6,7 says write `1`; in `(i32.const …)`; "main"; `i32.const` in place of; `func` in place of
(module
  (memory (i32.const 1))
  (data 0 "hello")
  (func (export main))
  (func (param i32) (result i32) (i32.add (local.get 0) (const 1)))
  (function $idle))
