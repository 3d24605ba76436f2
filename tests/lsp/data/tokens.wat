(type $t (struct (field $a (mut i8)) (field $b (ref null struct)))) (; é🦀
語 ;) (global $g f32 (f32.const nan)) (tag $e)
(func $f (param $p anyref) (local $"ü" i32)
  ‸(loop $l (local.set 1 (call $nowhere 7)))‸ ;; rest
  (data.drop $d) "🦀")
(data $d)
