;; wgc run 1
(func (export "main") (param $x i32) (param $y f64))
