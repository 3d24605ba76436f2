;; expect: error 8 says field `$engine`; it lacks field `$volts`
(module
  (type $motor (sub (struct (field $watts i32) (field $volts i32))))
  (type $pedals (struct (field $watts i32)))
  (type $vehicle (sub (struct (field $engine (ref $motor)))))
  (type $bicycle (struct (field $engine (ref $pedals))))
  (func (param (ref $bicycle)) (result (ref $vehicle))
    (local.get 0)))
