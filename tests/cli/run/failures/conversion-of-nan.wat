;; wgc run -nan
(func (export "main") (param $x f32) (result i64)
  (i64.trunc_f32_u (local.get $x)))
