;; expect: fix main=12
(module
  (type $cell (struct))
  (func $ignore (param (optref $cell)) (result i32) (i32.const 2))
  (func $double (param i32) (result i32) (i32.shl (local.get 0) (i32.const 1)))
  (func $five (result i32) (i32.const 5))
  (func (export "main") (result i32)
    (call_ref (call_ref (ref.func $five)) (ref.func $double))
    ref.null $cell
    ref.func $ignore
    call_ref
    i32.add))
