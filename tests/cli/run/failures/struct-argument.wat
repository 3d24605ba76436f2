;; wgc run 1
(type $cat (struct))
(func (export "main") (param $pet (ref $cat)))
