;; expect: fix main=6
(module
  (type $a (struct (field $x i32))) ;; the root
  (type $c (struct (extend $b) (field $z i32)))
  (type $b (struct (extend $a) i32))
  (type $written_out (struct (field i32 i32)))
  (func $x (param (ref $a)) (result i32) (struct.get $a $x (local.get 0)))
  (func $y (param (ref $written_out)) (result i32) (struct.get $b 1 (local.get 0)))
  (func (export "main") (result i32) (local $c (optref $c))
    (local.set $c (struct.new $c (i32.const 1) (i32.const 2) (i32.const 3)))
    (call $x (ref.as_non_null (local.get $c)))
    (i32.add (call $y (ref.as_non_null (local.get $c))))
    (i32.add (struct.get $c $z (local.get $c)))))
