;; wgc run
(import "env" "log" (func $log (param i32)))
(tag $oops (param i32))
(func $init
  (call $log (i32.const 1))
  (throw $oops (i32.const 42)))
(start $init)
