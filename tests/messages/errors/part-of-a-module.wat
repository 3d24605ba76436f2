;; expect: error 3,4 says 2 items are missing; join the parts
(module
  (func (param (ref $string)) (result i32)
    (call $length (local.get 0))))
