;; expect: repair 7 says (sub $shape; the same mismatch
(module
  (type $shape (sub (struct (field $id i32))))
  (type $disc (struct (field $id i32) (field $radius f32)))
  (func $draw (param (ref $shape)))
  (func (export "f") (param $d (ref $disc))
    (call $draw (local.get $d))
    (call $draw (local.get $d))))
