;; wgc run
(func $down (param $n i32)
  (if (i32.eqz (local.get $n))
    (then (unreachable)))
  (call $down (i32.sub (local.get $n) (i32.const 1))))
(func (export "main")
  (call $down (i32.const 500)))
