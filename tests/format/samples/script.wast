(module $m (func (export "add") (param i32 i32) (result i32) (i32.add (local.get 0) (local.get 1))))
(register "m" $m)
(assert_return
  (invoke "add" (i32.const 1) (i32.const 2))
  (i32.const 3))
(assert_return (invoke "add" (i32.const 0x7fff_ffff) (i32.const 0x7fff_ffff)) (i32.const 0xffff_fffe))
(assert_invalid (module (func (result i32))) "type mismatch")
(assert_malformed (module quote "(func") "unexpected end")
(module binary
  "\00asm" "\01\00\00\00"
  "\01\04\01"  ;; type section
  "\60\00\00"  ;; [] -> []
)
