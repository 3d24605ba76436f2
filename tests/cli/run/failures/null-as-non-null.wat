;; wgc run
(func (export "main") (local $nothing anyref)
  (drop (ref.as_non_null (local.get $nothing))))
