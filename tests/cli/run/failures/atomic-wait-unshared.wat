;; wgc run
(memory $plain 1)
(func (export "main") (result i32)
  (memory.atomic.wait32 (i32.const 0) (i32.const 0) (i64.const 0)))
