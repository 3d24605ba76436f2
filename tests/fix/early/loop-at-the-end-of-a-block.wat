;; expect: fix main=2
(module
  (func $main (result i32)
    (block (loop (br_if 1 (i32.const 1)) (br 0)))
    (i32.const 2))
  (export "main" $main))
