;; wgc run
(func $sign (param $x i32) (result i32)
  (if (i32.gt_s (local.get $x) (i32.const 0))
    (then (return (i32.const 1))))
  ;;@ sign.kt:7:4
  (unreachable))
(func (export "main") (result i32)
  ;;@ main.kt:2:10
  (call $sign (i32.const -3)))
