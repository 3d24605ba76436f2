;; expect: fix main=3
(module
  (type $get (func (result i32)))
  (func $one (type $get) (i32.const 1))
  (func (type $get) (i32.const 2))
  (func (export "main") (result i32)
    (drop (ref.func $one))
    (call_ref $get (ref.func $one))
    ref.func 1
    call_ref $get
    i32.add) ;; the last field
)
