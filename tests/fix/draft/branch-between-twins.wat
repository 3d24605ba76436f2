;; expect: fix main=1
(module
  (type $plain (struct))
  (type $open (sub (struct))) ;; the same type, in the draft
  (type $child (sub $open (struct (field i32))))
  (func $is_child (param $v (ref $plain)) (result i32)
    (drop (block $yes (result (ref $child)) (br_on_cast $yes $child (local.get $v)) (return (i32.const 0))))
    (i32.const 1))
  (func (export "main") (result i32) (call $is_child (struct.new_canon $child (i32.const 0)))))
