;; expect: error 4,5,6,7,9,10,12 says `drop`; `result`
(module
  (func $first (param $x i32)
    (dorp (local.get $x))
    (local.set $x (f32.const 1)))
  (func $second (param $x i23) (result i32)
    (i32.eqz (f32.const 1)))
  (func $third (result i32)
    (drop (i32.const 1.5))
    (call $first (i64.const 1))
    (i32.const 0))
  (func $fourth (retult i32)
    (i32.const 0)))
