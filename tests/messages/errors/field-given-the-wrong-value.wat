;; expect: error 5 says field `$height`
(module
  (type $box (struct (field $width f32) (field $height f32)))
  (func (export "f") (result (ref $box))
    (struct.new $box (f32.const 1) (i32.const 2))))
