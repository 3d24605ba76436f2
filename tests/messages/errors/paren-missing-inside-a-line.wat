;; expect: error 3,6,8,9 says `(param` is never closed; `(local.get` is never closed; one `(` too many; `(export` is never closed
(module
  (func $add (param $a i32 (param $b i32) (result i32)
    (i32.add (local.get $a) (local.get $b)))
  (func $double (param $a i32) (result i32)
    (i32.add (local.get $a (local.get $a)))
  (func $one (result i32)
    ((i32.const 1))
  (memory (export "memory" 1))
