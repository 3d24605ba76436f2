;; expect: repair 5 says (local.get $bytes)
(module
  (type $text (array i8))
  (func (export "f") (param $bytes (ref $text)) (result i32)
    (array.len $bytes)))
