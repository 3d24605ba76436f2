;; expect: error 7-8,10 says move the `)`; i32.add
(module
  (func $free (param i32))
  (func (param $block i32) (param $owned i32)
    (if (local.get $owned)
      (then
        (local.set $owned (i32.const 0)))
    (call $free (local.get $block))))
  (func (result i32)
    (i32.addd (i32.const 1) (i32.const 2))))
