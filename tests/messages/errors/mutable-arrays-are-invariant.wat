;; expect: error 7 says invariant; could store
(module
  (type $objects (sub (array (mut eqref))))
  (type $numbers (array (mut i31ref)))
  (func $clear (param (ref $objects)))
  (func (param (ref $numbers))
    (call $clear (local.get 0))))
