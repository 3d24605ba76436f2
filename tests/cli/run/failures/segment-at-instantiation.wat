;; wgc run
(memory 1)
(data (i32.const 0) "fits")
(data $late (i32.const 65534) "does not")
(func (export "main"))
