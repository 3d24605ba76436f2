;; expect: stuck says tested for at run time
(module
  (type $a (struct (field i32)))
  (type $b (struct (field i32) (field i32)))
  (func $is_a (param (ref $a)) (result i32) (ref.test (ref $a) (local.get 0)))
  (func (result i32) (call $is_a (struct.new_default $b))))
