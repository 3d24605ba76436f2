;; expect: fix main=42
(module
  (type (func (param i32) (result i32)))
  (table anyfunc (elem $double))
  (func $double (type 0) (i32.add (get_local 0) (get_local 0)))
  (func (export "main") (result i32) (call_indirect 0 (i32.const 21) (i32.const 0))))
