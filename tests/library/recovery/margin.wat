   (type $bytes (array (mut i8)))
   (func drop) ;; error
   (@string $greeting "hello")
   (func $first (export "first") (param $n i32) (result i32)
      (local $sum i32)
      (local.set $sum (i32.add (call $helper) (@char "x")))
(@if $a
(@then
      (drop (call $either (global.get $greeting)))
      ;; code
      (drop (@string "hello"))
)
(@else
      (nop)
))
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
   (global $g i32 (i32.const 1))
)
(@else
   (global $g i32 (i32.const 2))
))
)
(@else
   (global $g i32 (@char "x"))
   (func drop) ;; in an arm ;; error
   (func $either (param anyref) (result i32)
      (i32.add
         (global.get $g)
         (i32.const 2)))
))
   (func drop) ;; error
