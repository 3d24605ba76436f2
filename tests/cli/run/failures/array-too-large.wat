;; wgc run
(type $longs (array i64))
(func (export "main")
  (drop (array.new_default $longs (i32.const -1))))
