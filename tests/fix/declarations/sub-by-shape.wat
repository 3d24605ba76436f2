;; expect: fix main=3
(module
  (type $c (struct (field i32) (field i32) (field i32)))
  (type $a (struct (field i32)))
  (type $b (struct (field i32) (field i32)))
  (func $a (param (ref $a)) (result i32) (struct.get $a 0 (local.get 0)))
  (func $b (param (ref $b)) (result i32) (struct.get $b 1 (local.get 0)))
  (func (export "main") (result i32) (local $c (ref $c))
    (local.set $c (struct.new $c (i32.const 1) (i32.const 2) (i32.const 3)))
    (call $a (local.get $c))
    local.get $c
    call $b
    i32.add))
