(module
  (type $bytes (array i8))
  (table $slots 1 funcref)
  (memory 1)
  (func $f (export "f") (result anyref)
    (memory.init $spare (i32.const 0) (i32.const 0) (i32.const 1))
    (array.new_data $bytes $greeting (i32.const 0) (i32.const 2))) ;; W0013
  (elem (i32.const 0) $f $f) ;; W0011
  (elem $slots func $f) ;; W0014
  (data $greeting (i32.const 0) "hi")
  (data (i32.const 2) "next")
  (data (i32.const 65536) "")
  (data $spare "x"))
