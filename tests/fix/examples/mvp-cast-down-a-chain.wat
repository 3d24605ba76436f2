;; expect: fix main=6
(module
  (type $top (struct))
  (type $middle (sub $top (struct (field f32))))
  (type $bottom (sub $middle (struct (field f32 i32))))
  (func $lower (param $m (ref $middle)) (result (ref $bottom)) (ref.cast_canon $bottom (local.get $m)))
  (func (export "main") (result i32)
    (struct.get $bottom 1 (call $lower (struct.new_canon $bottom (f32.const 0) (i32.const 6))))))
