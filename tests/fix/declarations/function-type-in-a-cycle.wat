;; expect: fix main=8
(module
  (type $method (func (param (ref $object)) (result i32)))
  (type $object (struct (field (ref $method)) (field i32)))
  (func $get (param (ref $object)) (result i32) (struct.get $object 1 (local.get 0)))
  (func (export "main") (result i32) (local $o (ref $object))
    (local.set $o (struct.new $object (ref.func $get) (i32.const 8)))
    (call_ref $method (local.get $o) (struct.get $object 0 (local.get $o)))))
