;; expect: fix main=30
(module
  (type $base (struct (field i32)))
  (type $sent (struct (field i32) (field i64)))
  (type $returned (struct (field i32) (field f32)))
  (func $make (result (ref $returned)) (struct.new $returned (i32.const 10) (f32.const 0)))
  (func $tail (result (ref $base)) (return_call $make))
  (func $branch (param anyref) (result (ref $base))
    (br_on_cast 0 (local.get 0) (rtt.canon $sent))
    (unreachable))
  (func (export "main") (result i32)
    (i32.add
      (struct.get $base 0 (call $tail))
      (struct.get $base 0 (call $branch (struct.new $sent (i32.const 20) (i64.const 0)))))))
