;; expect: error 10 says contravariant; $dog; $animal
(module
  (rec
    (type $speak (sub (func (param (ref $animal)))))
    (type $vt (sub (struct (field $speak (ref $speak)))))
    (type $animal (sub (struct (field $vt (ref $vt)))))
    (type $dog (sub $animal (struct (field $vt (ref $vt)) (field i32))))
    (type $bark (func (param (ref $dog)))))
  (func $bark (type $bark))
  (global $v (ref $vt) (struct.new $vt (ref.func $bark))))
