;; expect: fix main=4
(module
  (type $a (struct (field i32)))
  (type $alias (struct (extend $a)))
  (func (export "main") (result i32) (struct.get $alias 0 (struct.new $a (i32.const 4)))))
