;; wgc run
(import "wasm:js-string" "charCodeAt" (func $char_at (param externref i32) (result i32)))
(import "'" "héllo" (global $hello (ref extern)))
(func $last (param $text externref) (result i32)
  (call $char_at (local.get $text) (i32.const 5)))
(func (export "main") (result i32)
  (call $last (global.get $hello)))
