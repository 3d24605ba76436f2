;; expect: fix main=3
(module
  (type $base (struct_subtype (field i32) data))
  (type $more (struct_subtype (field i32) (field i32) $base))
  (type $row (array_subtype i32 data))
  (func (export "main") (result i32) (local $v (ref null $base))
    (ref.is_null (ref.cast_static $more (local.get $v)))
    (local.set $v (struct.new_default $more))
    local.get $v
    ref.test_static $more
    i32.add
    (block $no (result (ref null $base))
      (br_on_cast_static_fail $no $more (local.get $v))
      (return (i32.add (i32.const 2) (array.len (array.init_static $row (i32.const 0))))))
    unreachable))
