;; expect: repair 6 says local.tee; (local $copy.0 f64)
(module
  (func (export "square") (param $x f64) (result f64)
    local.get $x
    f64.abs
    dup
    f64.mul))
