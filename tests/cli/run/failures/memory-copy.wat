;; wgc run
(memory $big 2)
(memory $small 1)
(func (export "main")
  (memory.copy $big $small (i32.const 0) (i32.const 65000) (i32.const 1000)))
