;; expect: error 7,12 says `call` of `$max` needs 2 operands
(module
  (func $max (param i32 i32) (result i32) (local.get 0))
  (func (param $a i32) (result i32)
    (i32.add
      (local.get $a)
      (call $max (i32.const 1))))
  (func (param $x f64) (result f64)
    (f64.mul
      (local.get $x)
      (f64.convert_i32_s
        (call $max (i32.const 1)))))
  (func (result i32) (call $max (i32.const 1) (i32.const 2))))
