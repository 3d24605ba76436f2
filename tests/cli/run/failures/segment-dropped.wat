;; wgc run
(memory 1)
(data $greeting (i32.const 0) "hello")
(func (export "main")
  (memory.init $greeting (i32.const 16) (i32.const 0) (i32.const 5)))
