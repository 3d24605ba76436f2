;; Text as tutorials wrote it before the standard settled.
;; Press Fix to bring all of it up to date, then run `main`.
(module
  (table 1 anyfunc)
  (elem (i32.const 0) $half)

  (func $half (param $n i32) (result i32)
    (i32.trunc_s/f64 ;; rounds toward zero
      (f64.div (f64.convert_s/i32 (get_local $n)) (f64.const 2))))

  (func (export "main") (result i32)
    (local $n i32)
    (set_local $n (i32.const 84))
    (call_indirect (param i32) (result i32) (get_local $n) (i32.const 0))))
