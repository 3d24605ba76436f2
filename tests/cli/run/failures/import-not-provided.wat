;; wgc run
(import "Math" "log" (func $log (param f64) (result f64)))
(func (export "main") (result f64)
  (call $log (f64.const 2)))
