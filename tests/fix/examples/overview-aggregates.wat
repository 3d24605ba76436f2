;; expect: fix main=70
;; Tuples, arrays, packed and mutable fields, defaults, lengths and identity.
(module
  (type $span (struct i32 i32 i64))
  (type $text (array (mut i8)))
  (type $reader (struct (field $at (mut i32)) (field $text (optref $text)) (field $flag i16)))
  (func (export "main") (result i32) (local $r (optref $reader))
    (local.set $r (struct.new $reader (i32.const 0) (array.new_default $text (i32.const 3)) (i32.const 1)))
    (struct.set $reader $at (local.get $r) (i32.const 2))
    (array.set $text (struct.get $reader $text (local.get $r)) (i32.const 2) (i32.const 60))
    (struct.new $span (i32.const 5) (i32.const 6) (i64.const 0))
    (let (result i32) (local $s (ref $span))
      (struct.get $span 1 (local.get $s))
      (i32.add (ref.eq (local.get $s) (struct.new_default $span)))
      (i32.add (struct.get_u $reader $flag (local.get $r)))
      (i32.add (array.len $text (struct.get $reader $text (local.get $r))))
      (i32.add
        (array.get_u $text (struct.get $reader $text (local.get $r)) (struct.get $reader $at (local.get $r)))))))
