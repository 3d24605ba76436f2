;; expect: error 5,7 says but has 2; 1 operand too many
(module
  (func $show (param i32))
  (func
    (call $show (i32.const 1) (f32.const 2)))
  (func (result i32)
    (i32.add (i32.const 1) (i32.const 2) (i32.const 3))))
