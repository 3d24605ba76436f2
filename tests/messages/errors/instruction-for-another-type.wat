;; expect: error 4 says `i32.add`
(module
  (func (param i32 i32) (result i32)
    (i64.add (local.get 0) (local.get 1))))
