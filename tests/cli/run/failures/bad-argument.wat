;; wgc run 1.5
(func (export "main") (param $x i32))
