;; Names from before 2019, and a misspelt one.
(func $old (param i32) (result i32) get_local 0 if i32 get_local 0 f32.convert_s/i32 i32.trunc_s/f32
else current_memory end tee_local 0 nop dorp (if (get_local 0) (set_local 0 (i32.const 1)) (nop)))

;; Binaryen.
(func $pair (result i32 i64)
 (local $both (tuple i32 i64))
 (try $try
  (do
   (return )
  )
  (catch $tag
   (drop
    (pop i32)
   )
  )
 )
 (tuple.make 2
  (i32.const 1)
  (i64.const 2)
 )
)

;; A preprocessor's annotations, and unknown ones.
(@if (>= version (5 1 0))
(@then (import "a" "b" (func $b)) (type $t (func)))
(@else (@string $name "text")))
(@odd [a, b] ( @ ) ( ; ) x"y" (@"quoted name") ())

;; A piece of a body.
local.get 0 if (result i32) i32.const 1 else i32.const 2 end end
