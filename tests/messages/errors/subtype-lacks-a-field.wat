;; expect: error 4 says lacks field `$y`; not inherited
(module
  (type $point (sub (struct (field $x f32) (field $y f32))))
  (type $mark (sub $point (struct (field $x f32)))))
