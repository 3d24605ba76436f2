;; wgc run --max-memory 8
(memory 1)
(func (export "main")
  (loop $more
    (drop (memory.grow (i32.const 1)))
    (br $more)))
