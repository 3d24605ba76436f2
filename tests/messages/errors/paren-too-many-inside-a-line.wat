;; expect: error 4,6,9,11,13 says one `)` too many; `(` is missing before `local.set`; `(` is missing before `type`; ends no comment
(module
  (func $sub (param $a i32) (result i32)
    (i32.sub (local.get $a)) (i32.const 1)))
  (type $pair (struct
    (field i32))
    (field i32)))
  (func $reset (param $a i32)
    local.set $a (i32.const 0))
    (nop))
  type $bytes (array i8))
  (func $idle
    nothing ;)
    (nop)))
