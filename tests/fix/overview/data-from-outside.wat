;; expect: fix
(module
  (type $cell (struct))
  ;; The caller may pass an array, though this module defines none.
  (func (export "is_data") (param anyref) (result i32) (ref.is_data (local.get 0))))
