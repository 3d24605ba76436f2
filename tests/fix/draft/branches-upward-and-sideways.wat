;; expect: fix main=12
(module
  (type $cell (struct))
  (type $row (array i32))
  (func $upward (param $v (ref $cell)) (result i32)
    (drop (block $yes (result (ref eq)) (br_on_cast $yes eq (local.get $v)) (return (i32.const 0))))
    (i32.const 10))
  (func $sideways (param $v (ref $cell)) (result i32)
    (drop (block $yes (result (ref $row)) (br_on_cast $yes $row (local.get $v)) (return (i32.const 2))))
    (i32.const 0))
  (func (export "main") (result i32)
    (i32.add (call $upward (struct.new_canon $cell)) (call $sideways (struct.new_canon $cell)))))
