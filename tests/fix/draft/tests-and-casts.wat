;; expect: fix main=1011
(module
  (type $cell (struct (field i32)))
  (func $digit (param i32 i32) (result i32)
    (i32.add (i32.mul (local.get 0) (i32.const 10)) (local.get 1)))
  (func (export "main") (result i32) (local $nothing anyref)
    (ref.test null $cell (local.get $nothing))
    (call $digit (ref.test $cell (local.get $nothing)))
    local.get $nothing
    ref.cast null 0
    ref.is_null
    call $digit
    (ref.cast struct (struct.new_canon $cell (i32.const 0)))
    ref.test eq
    call $digit))
