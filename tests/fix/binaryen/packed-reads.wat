;; expect: fix main=65790
(module
  (type $bytes (array (field i8)))
  (type $half (struct (field i16)))
  (func (export "main") (result i32)
    (array.get $bytes (array.new_fixed $bytes (i32.const 0) (i32.const -1)) (i32.const 1))
    i32.const -1
    struct.new $half
    struct.get $half 0
    i32.add))
