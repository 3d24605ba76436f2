;; expect: stuck says were one type
(module
  (type $plain (struct (field i32)))
  (type $open (sub (struct (field i32))))
  (func (export "main") (result i32) (ref.test $open (struct.new_default $plain))))
