;; expect: fix main=21
(module
  (type $cell (struct (field (mut i32))))
  (type $bytes (array (mut i8)))
  (type $funcs (array funcref))
  (data $text "abcd")
  (elem $some func $folded $flat)
  (global $one (ref $cell) (struct.new_canon $cell (i32.const 1)))
  (func $folded (result i32)
    (struct.get $cell 0 (global.get $one))
    (i32.add (struct.get $cell 0 (struct.new_canon_default $cell)))
    (i32.add (array.len (array.new_canon $bytes (i32.const 9) (i32.const 2))))
    (i32.add (array.len (array.new_canon_default $bytes (i32.const 3))))
    (i32.add (array.len (array.new_canon_fixed $bytes 1 (i32.const 9))))
    (i32.add (array.len (array.new_canon_data $bytes $text (i32.const 0) (i32.const 4))))
    (i32.add (array.len (array.new_canon_elem $funcs $some (i32.const 0) (i32.const 2)))))
  (func $flat (result i32)
    i32.const 5 struct.new_canon $cell struct.get $cell 0
    i32.const 2 array.new_canon_default $bytes array.len i32.add
    i32.const 1 i31.new extern.externalize extern.internalize ref.cast i31 i31.get_s i32.add)
  (func (export "main") (result i32) (i32.add (call $folded) (call $flat))))
