;; wgc run
(table $methods 2 funcref)
(func (export "main")
  (call_indirect $methods (param i32) (i32.const 7) (i32.const 2)))
