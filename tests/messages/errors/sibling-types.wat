;; expect: error 8 says separate branches under `$animal`; one supertype
(module
  (type $animal (sub (struct)))
  (type $cat (sub $animal (struct (field $lives i32))))
  (type $dog (sub $animal (struct (field $tricks i32) (field $collar i64))))
  (func $stroke (param $who (ref $cat)))
  (func (param $d (ref $dog))
    (call $stroke (local.get $d))))
