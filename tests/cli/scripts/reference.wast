;; The forms of the reference interpreter's grammar that the official scripts do not use.
(module definition $counter
  (global $count (mut i32) (i32.const 0))
  (func (export "next") (result i32)
    (global.set $count (i32.add (global.get $count) (i32.const 1)))
    (global.get $count)))
(module definition $needy (import "nobody" "f" (func)))
(module definition $trapping (func unreachable) (start 0))

;; A single identifier names the definition.
(module instance $counter)
(assert_return (invoke "next") (i32.const 1))
(module instance $second $counter)
(assert_return (invoke $second "next") (i32.const 1))

(assert_unlinkable (module instance $needy) "unknown import")
(assert_trap (module instance $unused $trapping) "unreachable")
(assert_unlinkable (module (import "nobody" "g" (func))) "unknown import")
(assert_unlinkable (module instance) "unknown import")

(module quote "(func (export \"se" "ven\") (result i32) i32.co" "nst 7)")
(assert_return (invoke "seven") (either (i32.const 6) (either (i32.const 7) (i32.const 8))))
(assert_malformed (module quote "(func" "nop)") "unknown operator")

(script $nested
  (module $nulls
    (type (func))
    (func (export "id") (param funcref) (result funcref) (local.get 0)))
  (script (assert_return (invoke "id" (ref.null 0)) (ref.null 0))))
(assert_return (invoke $nulls "id" (ref.null func)) (ref.null))
(output $nested "nested.js")
(output $nulls)
(output)
