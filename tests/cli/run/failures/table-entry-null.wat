;; wgc run
(table $methods 2 funcref)
(func (export "main")
  (call_indirect $methods (i32.const 1)))
