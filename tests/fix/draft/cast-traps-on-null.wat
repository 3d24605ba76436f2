;; expect: fix main=trap
(module
  (type $cell (struct))
  (func (export "main") (result i32) (ref.is_null (ref.cast $cell (ref.null any)))))
