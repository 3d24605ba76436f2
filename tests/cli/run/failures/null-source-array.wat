;; wgc run
(type $bytes (array (mut i8)))
(func (export "main")
  (array.copy $bytes $bytes
    (array.new_default $bytes (i32.const 4)) (i32.const 0)
    (ref.null none) (i32.const 0) (i32.const 1)))
