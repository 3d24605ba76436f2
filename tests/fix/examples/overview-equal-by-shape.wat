;; expect: fix main=1
(module
  (type $size (struct (f32) (f32)))
  (type $offset (struct (f32) (f32)))
  (func (export "main") (result i32) (ref.test (struct.new_default $size) (rtt.get (ref $offset)))))
