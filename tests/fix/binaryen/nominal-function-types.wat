;; expect: stuck says one type or two; `$get` and `$count`
(module
  (type $get (func_subtype (result i32) func))
  (type $count (func_subtype (result i32) func))
  (elem declare func $seven)
  (func $seven (result i32) (i32.const 7))
  (func (export "main") (result i32)
    (i32.add
      (i32.mul (ref.test (ref $get) (ref.func $seven)) (i32.const 10))
      (ref.test (ref $count) (ref.func $seven)))))
