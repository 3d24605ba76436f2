;; expect: fix main=32
(module
  (global $pair (mut (tuple i32 i32)) (tuple.make 2 (i32.const 1) (i32.const 2)))
  (func (export "main") (result i32)
    (global.set $pair (tuple.make 2 (tuple.extract 2 1 (global.get $pair)) (i32.const 30)))
    global.get $pair
    i32.add))
