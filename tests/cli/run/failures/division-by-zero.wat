;; wgc run --invoke mean 12 0
(func $mean (export "mean") (param $sum i32) (param $count i32) (result i32)
  (i32.div_s (local.get $sum) (local.get $count)))
