;; expect: fix main=8
(module
  (type $row (array i31ref))
  (global $eight i31ref (i31.new (i32.const 8)))
  (global $row (ref $row) (array.new_canon_fixed $row 1 (global.get $eight)))
  (global externref (extern.externalize (global.get $row)))
  (func (export "main") (result i32) (i31.get_u (array.get $row (global.get $row) (i32.const 0)))))
