;; wgc run
(func $even (param $n i32) (result i32)
  (call $odd (i32.sub (local.get $n) (i32.const 1))))
(func $odd (param $n i32) (result i32)
  (call $even (i32.sub (local.get $n) (i32.const 1))))
(func $forever (param $n i32) (result i32)
  (i32.add (call $forever (local.get $n)) (i32.const 1)))
(func (export "main") (result i32)
  (call $forever (i32.const 3)))
