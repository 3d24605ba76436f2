;; expect: fix main=12
(module
  (type $get (func (result i32)))
  (memory $heap 1)
  (table $calls 2 funcref)
  (data $heap (i32.const 0) "\01")
  (data $heap (i32.const 1) "\02")
  (elem $calls (i32.const 0) $first)
  (elem $calls (i32.const 1) $second)
  (func $first (type $get) (i32.load8_u (i32.const 0)))
  (func $second (type $get) (i32.load8_u (i32.const 1)))
  (func (export "main") (result i32)
    (i32.add
      (i32.mul (call_indirect (type $get) (i32.const 0)) (i32.const 10))
      (call_indirect (type $get) (i32.const 1)))))
