;; expect: error 6 says is gone; call $ref.is_data
(module
  (type $point (struct))
  (type $bytes (array i8))
  (func (export "holds") (param $x anyref) (result i32)
    (ref.is_data (local.get $x))))
