;; expect: stuck says this may mean the memory
(module
  (memory $front 1)
  (memory $back 1)
  (data $back (i32.const 0) "\09")
  (func (export "main") (result i32) (i31.get_u (i31.new (i32.load8_u $back (i32.const 0))))))
