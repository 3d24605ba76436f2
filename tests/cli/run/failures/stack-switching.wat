;; wgc run --features all
(type $f (func))
(type $k (cont $f))
(func (export "main"))
