;; expect: fix main=17
(module
  (type $cell (struct (field (mut i32))))
  (type $row (array (mut i32)))
  (global $cell.rtt (rtt 0 $cell) (rtt.canon $cell)) ;; one for all cells
  (global i32 (i32.const 4))
  (func $folded (result i32)
    (struct.get $cell 0 (struct.new_with_rtt $cell (i32.const 1) (global.get $cell.rtt)))
    (i32.add (struct.get $cell 0 (struct.new_default_with_rtt $cell (rtt.canon $cell))))
    (i32.add (array.len $row (array.new_with_rtt $row (i32.const 9) (i32.const 3) (rtt.canon $row))))
    (i32.add (array.len $row (array.init $row (i32.const 9) (i32.const 9) (rtt.canon $row)))))
  (func $flat (result i32)
    i32.const 7
    global.get 0
    struct.new_with_rtt $cell
    struct.get $cell 0
    global.get 1
    rtt.canon $row
    array.new_default_with_rtt $row
    array.len $row
    i32.add)
  (func (export "main") (result i32) (i32.add (call $folded) (call $flat))))
