;; expect: error 6,7,8 says array.get_s; (mut i8); (mut f32)
(module
  (type $text (array i8))
  (global $gain f32 (f32.const 1))
  (func (param $t (ref $text)) (result i32)
    (array.set $text (local.get $t) (i32.const 0) (i32.const 65))
    (global.set $gain (f32.const 2))
    (array.get $text (local.get $t) (i32.const 0))))
