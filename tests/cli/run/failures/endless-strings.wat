;; wgc run --max-memory 8
(import "wasm:js-string" "concat" (func $concat (param externref externref) (result (ref extern))))
(import "'" "ab" (global $ab externref))
(func (export "main") (local $text externref)
  (local.set $text (global.get $ab))
  (loop $more
    (local.set $text (call $concat (local.get $text) (local.get $text)))
    (br $more)))
