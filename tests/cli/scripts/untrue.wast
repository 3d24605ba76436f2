(invoke "f") ;; E0603 no module comes before
(module $lib
  (memory (export "memory") 1)
  (global (export "count") (mut i32) (i32.const 0))
  (func (export "pair") (param i32 (ref extern)) (result structref) (ref.null none)))
(register "lib")
(register "other" $lob) ;; E0603 `$lib`
(wait $worker) ;; E0603 no thread
(invoke "pear") ;; E0603 no export
(invoke "count") ;; E0604 needs a function
(assert_return (get "pair")) ;; E0604 needs a global
(assert_return (get "count") (i64.const 0)) ;; E0604 `i32`
(invoke "pair" (i32.const 0)) ;; E0604 takes 2 arguments
(invoke "pair" (i32.const 0) (ref.null extern)) ;; E0604 `(ref extern)`
(assert_return (invoke "pair" (i32.const 0) (ref.extern 1))) ;; E0604 gives 1 result
(assert_return (invoke "pair" (i32.const 0) (ref.extern 1)) (ref.array)) ;; E0604 never match
(assert_return (invoke "pair" (i32.const 0) (ref.extern 1)) (ref.null func)) ;; E0604 never match

(module (func (result i32) (i64.const 1))) ;; E0401 `i64`
(invoke "nothing is said of a module in error")
(module quote "(func nope)") ;; E0104 `nope`
(module binary "\00asm\01\00\00\00\08\01\00") ;; E0301 offset 0xa
(module (import "lob" "memory" (memory 1))) ;; E0603 did you mean
(module (import "lib" "memory" (memory 2))) ;; E0702 memory
(module (import "lib" "count" (global i32))) ;; E0702 mut
(module (import "spectest" "prnt" (func))) ;; E0701 print

(assert_invalid (module) "") ;; E0602 it is valid
(assert_invalid (module quote "(func nope)") "") ;; E0602 it is malformed
(assert_malformed (module quote "(func drop)") "") ;; E0602 it is invalid
(assert_unlinkable (module (import "lib" "memory" (memory 1))) "") ;; E0602 it links
(assert_trap (module (import "lib" "none" (func))) "") ;; E0602 it is unlinkable

(assert_unlinkable (module instance $lib) "") ;; E0602 it links
(module instance $lob) ;; E0603 `$lib`
(output $lob "a.wat") ;; E0603 `$lib`
(module quote "(func" "nop)") ;; E0103 without a space
(module (func $f (export "f") (result (ref func)) (ref.func $f)))
(assert_return (invoke "f") (either (i32.const 0) (ref.func)))
(assert_return (invoke "f") (either (i32.const 0) (ref.null))) ;; E0604 never match
(assert_return (invoke "f") (ref)) ;; E0604 never match
