;; Cells.
(func $bump (param $cell (ref $cell)) (result i32)
  (i32.add (struct.get $cell $value (local.get $cell)) (global.get $step)))
(global $step i32 (i32.const 2))
(func (export "main") (result i32)
  (call $bump (struct.new $cell (i32.const 40))))
