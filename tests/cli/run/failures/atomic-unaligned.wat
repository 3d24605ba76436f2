;; wgc run
(memory 1 1 shared)
(func (export "main") (result i32)
  (i32.atomic.load offset=4 (i32.const 2)))
