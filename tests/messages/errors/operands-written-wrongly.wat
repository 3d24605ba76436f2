;; expect: error 5,6,7,8,9,10,11 says (i32.const 0); f32.const; a string is no value; no spaces; has no `then`; right after its keyword; then the field
(module
  (type $box (struct (field $width f32)))
  (memory 1)
  (global i32 0)
  (func (drop (i32.const 1.5)))
  (func $log (param i32) (call $log "hello"))
  (func (drop (i32.load offset = 4 (i32.const 0))))
  (func i32.const 1 if then nop end)
  (func (export "late") $late)
  (func (param (ref $box)) (drop (struct.get $width (local.get 0)))))
