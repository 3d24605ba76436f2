;; expect: fix main=2
(module
  (type $narrow (func (result i32)))
  (type $wide (func (result i64)))
  (func $two (type $narrow) (i32.const 2))
  (func $run (param (ref null $wide)) (result i32)
    (ref.func $two)
    (let (result i32) (local (ref $narrow))
      (call_ref (local.get 0))))
  (func (export "main") (result i32) (call $run (ref.null $wide))))
