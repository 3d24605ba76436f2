;; expect: stuck says came before the arguments
(module
  (type $unary (func (param i32) (result i32)))
  (table 2 anyfunc)
  (func $main (result i32) (call_indirect $unary (i32.const 0) (i32.const 1)))
  (export "main" $main))
