;; expect: error 5,6 says never closed; f32
(module
  (func (param $n i32) (result i32)
    (local $twice i32)
    (local.set $twice (i32.add (local.get $n) (local.get $n))
    (i32.mul (local.get $twice) (f32.const 2))))
