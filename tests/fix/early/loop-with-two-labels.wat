;; expect: stuck says two labels
(module
  (func $main (result i32)
    (block (loop (br 1)) (return (i32.const 1)))
    (i32.const 2))
  (export "main" $main))
