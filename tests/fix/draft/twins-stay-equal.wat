;; expect: fix main=3
(module
  (type $a (struct (field i32)))
  (type $b (struct (field i32)))
  (type $child (sub $a (struct (field i32 i32))))
  (rec (type $left (struct (field (ref null $right)))) (type $right (struct)))
  (rec (type $left2 (struct (field (ref null $right2)))) (type $right2 (struct)))
  (type $below (sub $right (struct (field f32))))
  (type $holds_a (array (ref null $a)))
  (type $holds_b (array (ref null $b)))
  (func (export "main") (result i32)
    (ref.test $b (struct.new_canon_default $child))
    (i32.add (ref.test $left2 (struct.new_canon_default $left)))
    (i32.add (ref.test $holds_b (array.new_canon_default $holds_a (i32.const 0))))))
