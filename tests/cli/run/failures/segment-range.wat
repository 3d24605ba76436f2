;; wgc run
(type $ints (array i32))
(data $table "\01\00\00\00\02\00\00\00")
(func (export "main")
  (drop (array.new_data $ints $table (i32.const 4) (i32.const 2))))
