;; expect: error 5 says (result i32)
(module
  (func $sign (param $n i32) (result i32)
    (if (i32.lt_s (local.get $n) (i32.const 0))
      (then (i32.const -1))
      (else (i32.const 1)))))
