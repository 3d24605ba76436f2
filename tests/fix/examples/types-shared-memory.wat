;; expect: ok
(module
  (memory $pool 2 8 shared)
  (func (export "peek") (result i32) (i32.atomic.load (i32.const 16))))
