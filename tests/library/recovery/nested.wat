(type $bytes (array (mut i8)))
(func drop) ;; error
(@string $greeting "hello")
;; field
(func $first (export "first") (param $n i32) (result i32)
  (local $sum i32)
  (local.set $sum (i32.add (call $helper) (@char "x")))
  ;; code
  (@if $a
    (@then
      (drop (call $either (global.get $greeting)))
      ;; code
      (drop (@string "hello")))
    (@else (nop)))
  (local.get $sum))
(func drop) ;; error
(@if $a
  (@then
    (func $either (param anyref) (result i32)
      (drop (local.get 0))
      ;; code
      (i32.const 1))
    (func drop) ;; in an arm ;; error
    ;; field
    (@if $b
      (@then
        (global $g i32 (i32.const 1)))
      (@else
        (global $g i32 (i32.const 2)))))
  (@else
    (global $g i32 (@char "x"))
    (func drop) ;; in an arm ;; error
    (func $either (param anyref) (result i32)
      (i32.add
        (global.get $g)
        (i32.const 2)))))
(func $wide (param (@if $b (@then i64) (@else i32))) (@if $b (@then (result i32)))
  (@if $b (@then (call $either (ref.null any)))))
(func (export "caller")
  (call $wide (@if $b (@then (i64.const 0)) (@else (i32.const 0))))
  (@if $b
    (@then
      (drop (i32.const 1))
      (drop))))
(func drop) ;; error
