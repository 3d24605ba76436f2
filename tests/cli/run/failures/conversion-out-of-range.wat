;; wgc run -0x1p40
(func (export "main") (param $x f64) (result i32)
  (i32.trunc_f64_s (local.get $x)))
