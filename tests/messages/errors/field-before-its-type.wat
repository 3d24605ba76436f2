;; expect: error 5 says the type comes first
(module
  (type $box (struct (field $width f32)))
  (func (param $b (ref $box)) (result f32)
    (struct.get $width $box (local.get $b))))
