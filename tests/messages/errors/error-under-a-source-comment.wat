;; expect: error 5,7 says src/area.ts:12:9
(module
  (func (export "f") (result i32)
    ;;@ src/area.ts:12:9
    (i64.const 1))
  (func (export "g") (result i32)
    (f32.const 1)))
