;; expect: error 5,6,7,8,9,10 says i64
(module
  (global $g i32 (i32.const 0))
  (func (param $x i32) (result i32)
    (local.set $x (i64.const 1))
    (global.set $g (i32.const 1))
    (drop (i32.add (local.get $x)))
    (drop (local.get $y))
    (drop (f32.neg (local.get $x)))
    (br_if 3 (local.get $x))
    (local.get $x)))
