;; Names do not make types differ: their structure and their `rec` do.
;; Pick `$feet` and `$metres` in Types, then `$euros` and `$pounds`.
(module
  (import "env" "log" (func $log (param i32)))

  ;; These two are one type.
  (type $metres (struct (field f64)))
  (type $feet (struct (field f64)))

  ;; These two differ, because each has its own place in one group.
  (rec
    (type $euros (struct (field f64)))
    (type $pounds (struct (field f64))))

  (func $is_metres (param $it anyref) (result i32)
    (ref.test (ref $metres) (local.get $it)))

  (func $is_euros (param $it anyref) (result i32)
    (ref.test (ref $euros) (local.get $it)))

  (func (export "main")
    ;; Prints 1: a test cannot tell feet from metres.
    (call $log (call $is_metres (struct.new $feet (f64.const 3))))
    ;; Prints 0.
    (call $log (call $is_euros (struct.new $pounds (f64.const 3))))))
