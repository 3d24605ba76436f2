;; expect: error 4,5,6,7,8,9,10,11,12,13 says i32.sub; i32.rem_s; `f32.lt`; `i32.ne`; `br`
(module
  (func (param i32) (result i32)
    (drop (i32.neg (local.get 0)))
    (drop (i32.not (local.get 0)))
    (drop (i32.mod (local.get 0) (local.get 0)))
    (drop (f32.lt_s (f32.const 0) (f32.const 0)))
    (drop (i32.neq (local.get 0) (local.get 0)))
    (drop (array.length (ref.null none)))
    (drop (i32.load8 (local.get 0)))
    (drop (i64.extend_i32 (local.get 0)))
    (break 0)
    (add (local.get 0) (local.get 0))))
