;; expect: stuck says a cast to `data`
(module
  (type (struct))
  (type (array i8))
  (func (export "main") (result i32) (ref.test dataref (ref.i31 (i32.const 0)))))
