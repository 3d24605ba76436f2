;; expect: fix main=4321
(module
  (func $folded (param $n i32) (result i32)
    (local $t (tuple i32 i32)) (local $copy (tuple i32 i32)) (local $t.0 i32)
    (local.set $t.0 (tuple.extract 2 1 (local.tee $t (tuple.make 2 (i32.const 20) (local.get $n)))))
    (local.set $copy (local.get $t))
    (i32.add (tuple.extract 2 0 (local.get $copy)) (local.get 3)))
  (func $flat (param i32) (result i32) (local (tuple i32 i32) i32)
    i32.const 300
    local.get 0
    tuple.make 2
    local.set 1
    i32.const 4000
    set_local 2
    local.get 1
    tuple.extract 2 0
    get_local 1
    tuple.extract 2 1
    i32.add
    local.get 2
    i32.add)
  (func (export "main") (result i32) (call $flat (call $folded (i32.const 1)))))
