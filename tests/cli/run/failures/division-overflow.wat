;; wgc run
(func (export "main") (result i32)
  (i32.div_s (i32.const 0x8000_0000) (i32.const -1)))
