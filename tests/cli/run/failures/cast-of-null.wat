;; wgc run
(type $cat (struct (field $lives i32)))
(func (export "main") (result (ref $cat))
  (ref.cast (ref $cat) (ref.null any)))
