;; expect: stuck says one type or two; `$kitten` and `$puppy`
(module
  (type $cat (struct_subtype (field $legs i32) data))
  (type $dog (struct (field i32)))
  (type $kitten (struct_subtype (field i32) (field anyref) $cat))
  (type $puppy (struct_subtype (field i32 (ref null any)) $dog))
  (func (export "main") (result i32)
    (block $is_puppy (result anyref)
      (br_on_cast_static $is_puppy $puppy (struct.new_default $kitten))
      (return (i32.const 0)))
    (return (i32.const 1))))
