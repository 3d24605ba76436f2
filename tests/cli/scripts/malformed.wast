(module (func (export "f") (param i32)))
(assert_retrun (invoke "f")) ;; E0601 `assert_return`
(assert_return (call "f")) ;; E0601 invoke
(assert_trap (invoke "f" (i32.const 0))) ;; E0601 a string
(invoke "f" (i32.const 0x1_0000_0000)) ;; E0601 out of range
(invoke "f" (f32.const nan:canonical)) ;; E0601 a number
(invoke "f" (v128.const i32x4 1 2 3)) ;; E0601 a number
(invoke "\ff") ;; E0601 UTF-8
(register "a" $b $c) ;; E0601 `$c`
(assert_invalid "no module") ;; E0601 module
(assert_invalid (module instance) "") ;; E0601 not an `instance`
(assert_unlinkable (module definition) "") ;; E0601 not a `definition`
(assert_return (invoke "f") (either)) ;; E0601 an alternative
(invoke "f" (ref)) ;; E0601 a value
(invoke "f" (ref.null $t)) ;; E0601 heap type
(script (output 1)) ;; E0601 a string
(input "missing.wast") ;; E0603 cannot include
(input "a.js") ;; E0603 must end in
(input "a.wast") ;; E0603 include itself
