;; expect: fix main=15
(module
  (type $get (func (result i32)))
  (table anyfunc (elem $seven))
  (func $seven (type $get) (i32.const 7))
  (func (export "main") (result i32)
    (call_indirect $get (i32.const 0))
    i32.const 0
    call_indirect $get
    i32.add
    (f32.gt (f32.const infinity) (f32.const 0))
    f64.const -infinity
    f64.const 0
    f64.lt
    i32.and
    i32.add))
