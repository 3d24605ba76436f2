;; wgc run
(type $unary (func (param i32) (result i32)))
(table $methods funcref (elem $negate $add))
(func $negate (type $unary) (i32.sub (i32.const 0) (local.get 0)))
(func $add (param i32 i32) (result i32) (i32.add (local.get 0) (local.get 1)))
(func (export "main") (result i32)
  (call_indirect $methods (type $unary) (i32.const 5) (i32.const 1)))
