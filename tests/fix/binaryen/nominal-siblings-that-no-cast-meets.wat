;; expect: fix main=1
(module
  (type $animal (struct_subtype (field i32) data))
  (type $cat (struct_subtype (field i32) $animal))
  (type $dog (struct_subtype (field i32) $animal))
  (func (export "main") (result i32)
    (ref.test_static $animal (struct.new $cat (i32.const 1)))))
