;; expect: repair 4 says (local.set $sum (i64.const 7))
(module
  (func (export "seven") (result i64)
    (local $sum i64 7)
    (local $unused i32)
    (local.get $sum)))
