;; expect: error 3,7 says (result i32); f32
(module
  (func $square (param $a i32) (i32.mul (local.get $a) (local.get $a)))
  (func (result i32)
    (i32.add
      (call $square (i32.const 3))
      (f32.const 4))))
