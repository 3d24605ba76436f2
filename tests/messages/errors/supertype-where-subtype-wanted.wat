;; expect: error 6 says other way; ref.cast (ref null $cat)
(module
  (type $animal (sub (struct)))
  (type $cat (sub $animal (struct (field $lives i32))))
  (func (param $a (ref $animal)) (result i32)
    (struct.get $cat $lives (local.get $a))))
