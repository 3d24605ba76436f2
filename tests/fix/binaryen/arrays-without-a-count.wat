;; expect: fix main=2
(module
  (type $row (array i32))
  (type $rows (array (ref $row)))
  (global $empty (ref $row) (array.new_fixed $row))
  (func (export "main") (result i32)
    (array.len (array.new_fixed $rows (global.get $empty) (array.new_fixed $row)))))
