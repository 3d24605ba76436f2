;; expect: fix main=59
(module
  (type $get (func (result i32)))
  (memory $front 1)
  (memory $back 1)
  (table $first 1 anyfunc)
  (table $second 1 anyfunc)
  (data $back (i32.const 0) "\09")
  (elem $second (i32.const 0) $fifty)
  (func $fifty (type $get) (i32.const 50))
  (func (export "main") (result i32)
    (i32.add (call_indirect $second (type $get) (i32.const 0)) (i32.load8_u $back (i32.const 0)))))
