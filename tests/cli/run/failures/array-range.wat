;; wgc run
(type $from (array i8))
(type $to (array (mut i8)))
(func (export "main")
  (array.copy $to $from
    (array.new_default $to (i32.const 40)) (i32.const 0)
    (array.new_default $from (i32.const 10)) (i32.const 4) (i32.const 7)))
