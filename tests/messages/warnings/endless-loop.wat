(module
  (global $ticks (mut i32) (i32.const 0))
  (func (export "spin")
    (loop $again
      (global.set $ticks (i32.const 1))
      (br $again))
    (global.set $ticks (i32.const 0))) ;; W0008
  (func (export "wait") (param $done i32) (result i32)
    (loop $again
      (if (local.get $done) (then (return (i32.const 1))))
      (br $again))
    (unreachable)))
