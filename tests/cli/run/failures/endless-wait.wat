;; wgc run --timeout 0.2
(memory 1 1 shared)
(func (export "main")
  (loop
    (drop (memory.atomic.wait32 (i32.const 0) (i32.const 0) (i64.const -1)))
    (br 0)))
