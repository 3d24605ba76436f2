;; expect: fix main=1111
(module
  (func $both_arms (param i32) (result i32)
    (if (local.get 0) (then (return (i32.const 1))) (else (return (i32.const 2)))))
  (func $flat (result i32)
    loop $again
      i32.const 10
      return
    end $again)
  (func $operand (result i32)
    (i32.add (i32.const 0) (block (return (i32.const 100)))))
  (func $among_others (result i32)
    (i32.wrap_i64 (i64.const 0))
    (i64.store (i32.const 0) (block (return (i32.const 1000))))
    (drop)
    (i32.const 0))
  (memory 1)
  (func (export "main") (result i32)
    (i32.add (call $both_arms (i32.const 1)) (call $flat))
    (i32.add (call $operand))
    (i32.add (call $among_others))))
