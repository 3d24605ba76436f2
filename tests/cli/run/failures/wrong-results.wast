;; wgc test
(module
  (type $pair (struct (field $left i32) (field $right i32)))
  (func (export "square") (param i32) (result i32) (i32.mul (local.get 0) (local.get 0)))
  (func (export "divide") (param i32 i32) (result i32) (i32.div_u (local.get 0) (local.get 1)))
  (func (export "halves") (result v128) (v128.const f64x2 0.5 1.5))
  (func (export "pair") (result anyref) (struct.new $pair (i32.const 1) (i32.const 2))))

(assert_return (invoke "square" (i32.const 6)) (i32.const 99))
(assert_return (invoke "halves") (v128.const f64x2 0.5 nan:canonical))
(assert_return (invoke "pair") (ref.array))
(assert_return (invoke "divide" (i32.const 1) (i32.const 0)) (i32.const 0))
(assert_trap (invoke "divide" (i32.const 4) (i32.const 2)) "integer divide by zero")
(assert_trap (invoke "divide" (i32.const 4) (i32.const 0)) "unreachable")
(assert_exception (invoke "square" (i32.const 1)))
(assert_trap (module (func $init) (start $init)) "unreachable")
