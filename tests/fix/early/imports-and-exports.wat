;; expect: fix
(module
  (import $print "env" "print" (param i32))
  (memory 1)
  (func $run
    (call_import $print (i32.const 1))
    i32.const 2
    call_import $print)
  (export "run" $run)
  (export "memory" memory))
