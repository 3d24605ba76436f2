;; expect: fix main=0
(module
  (func $pair (result (tuple i32 i32)) (tuple.make 2 (i32.const 1) (i32.const 2)))
  (func $nothing (export "nothing"))
  (func (export "main") (result i32)
    (ref.is_null (select (ref.func $nothing) (ref.func $nothing) (i32.const 1)))))
