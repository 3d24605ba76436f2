(module $heap
  (type $point (struct (field f32)))
  (memory (export "memory") 1 3)
  (global (export "size") i64 (i64.const -1))
  (func (export "grow") (result i32) (memory.grow (i32.const 1)))
  (func (export "point") (param f32 externref) (result (ref $point)) (struct.new_default $point))
  (func (export "lanes") (param v128) (result v128 anyref) (local.get 0) (ref.null none)))
(register "heap" $heap)
(invoke "grow")
(assert_return (get $heap "size") (i64.const 0xffff_ffff_ffff_ffff))
(assert_return (invoke "point" (f32.const -0x1p3) (ref.extern 7)) (ref.struct))
(assert_return
  (invoke "lanes" (v128.const i16x8 -1 2 3 4 5 6 7 0xffff))
  (either (v128.const f64x2 nan:canonical 1.5) (v128.const i64x2 0 1))
  (ref.null any))
(assert_trap (invoke "point" (f32.const nan) (ref.null extern)) "never")
(assert_exhaustion (invoke "grow") "never")

;; Only an engine knows whether the memory has grown by now.
(module (import "heap" "memory" (memory 2)))
(assert_unlinkable (module (import "heap" "memory" (memory 4))) "incompatible import type")
(assert_unlinkable (module (import "nobody" "f" (func))) "unknown import")
(assert_trap (module (func unreachable) (start 0)) "unreachable")

(module definition $printer (func (export "print") (import "spectest" "print_i32") (param i32)))
(module instance $one $printer)
(thread $worker (shared (module $one)) (invoke $one "print" (i32.const 1)))
(wait $worker)

(module binary "\00asm" "\01\00\00\00")
(assert_invalid (module (func (result i32))) "type mismatch")
(assert_invalid (module quote "(func i32.add)") "type mismatch")
(assert_malformed (module quote "(func i32.ad)") "unknown operator")
(assert_malformed (module binary "\00asm") "unexpected end")
