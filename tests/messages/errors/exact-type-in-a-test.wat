;; expect: repair 5 says may depend on the exact type
(module
  (type $cell (sub (struct)))
  (func (param anyref) (result i32)
    (ref.test (ref (exact $cell)) (local.get 0))))
