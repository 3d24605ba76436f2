;; expect: error 3,4 says nothing here defines or imports it; join the parts
(module
  (func (param (ref $string)) (result i32)
    (call $length (local.get 0))))
