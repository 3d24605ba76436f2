;; expect: stuck says stringref; wasm:js-string
(module
  (func (result stringref) (string.const "hello")))
