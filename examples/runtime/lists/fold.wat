(func $fold (export "fold")
  (param $step (ref $step)) (param $sum i32) (param $list (ref null $list)) (result i32)
  (if (ref.is_null (local.get $list))
    (then (return (local.get $sum))))
  (return_call $fold
    (local.get $step)
    (call_ref $step (local.get $sum) (struct.get $list $head (local.get $list)) (local.get $step))
    (struct.get $list $tail (local.get $list))))
