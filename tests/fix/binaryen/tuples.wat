;; expect: fix main=1343
(module
  (func $three (result (tuple i32 i64 i32))
    (tuple.make 3 (i32.const 1) (i64.const 20) (i32.const 300)))
  (func $folded (result i32)
    (tuple.drop 3 (call $three))
    (tuple.extract 3 0 (call $three))
    (i32.add (i32.wrap_i64 (tuple.extract 3 1 (call $three))))
    (i32.add (tuple.extract 2 (call $three))))
  (func $flat (result i32)
    call $three
    tuple.drop 3
    i32.const 9
    i32.const 1022
    tuple.make 2
    tuple.extract 2 1)
  (func (export "main") (result i32) (i32.add (call $folded) (call $flat))))
