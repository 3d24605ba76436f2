;; wgc run
(type $ints (array (mut i32)))
(func (export "main")
  (array.set $ints (array.new_default $ints (i32.const 3)) (i32.const -1) (i32.const 0)))
