;; expect: fix main=14
(module
  (type $get (func (result i32)))
  (type $pick (func (result (ref $get))))
  (func $seven (type $get) (i32.const 7))
  (func $pick (type $pick) (ref.func $seven))
  (func $flat (result i32)
    ref.func $pick
    call_ref
    return_call_ref)
  (func (export "main") (result i32)
    (i32.add (call_ref (call_ref (ref.func $pick))) (call $flat))))
