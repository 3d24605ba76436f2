;; expect: repair 5 says in the function's header
(module
  (func (export "f") (result i32)
    (nop)
    (local $n i32)
    (local.get $n)))
