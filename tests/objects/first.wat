;; Has an item of each kind, so that the indices of the other objects change.
(module
  (global $wide (export "wide") (mut i64) (i64.const 7))
  (global $nothing (mut externref) (ref.null extern))
  (table $objects (export "objects") 5 externref)
  (tag $other (export "other") (param f64))
  (func $step (param f32) (result f64)
    (f64.promote_f32 (local.get 0)))
  (func (export "throw_other")
    (table.set $objects (i32.const 0) (global.get $nothing))
    (throw $other (call $step (f32.const 1)))))
