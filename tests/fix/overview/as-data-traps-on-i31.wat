;; expect: fix main=trap
(module
  (type (struct))
  (type (array i32))
  (func (export "main") (result i32) (ref.is_null (ref.as_data (i31.new (i32.const 0))))))
