;; wgc run
(type $list (struct (field $head i32) (field $tail (ref null $list))))
(func $sum (param $list (ref null $list)) (param $so_far i32) (result i32)
  (call $sum
    (struct.get $list $tail (local.get $list))
    (i32.add (local.get $so_far) (struct.get $list $head (local.get $list)))))
(func (export "main") (result i32)
  (call $sum
    (struct.new $list (i32.const 1) (struct.new $list (i32.const 2) (ref.null none)))
    (i32.const 0)))
