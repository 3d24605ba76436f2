;; expect: fix main=21
(module
  (type $base (sub (struct (field i32))))
  (type $left (sub $base (struct (field i32 i64))))
  (type $right (sub $base (struct (field i32 f32))))
  (func (export "main") (result i32)
    (struct.get $base 0
      (select
        (select (struct.new $left (i32.const 1) (i64.const 0)) (ref.null none) (i32.const 1))
        (struct.new_default $right)
        (i32.const 1)))
    (ref.i31 (i32.const 10))
    (ref.i31 (i32.const 20))
    i32.const 0
    select
    i31.get_u
    i32.add))
