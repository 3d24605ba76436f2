;; expect: error 5,7,10 says local.set; does not branch; drop
(module
  (memory 1)
  (func (param $n i32)
    (local.tee $n (i32.const 1)))
  (func (param $n i32) (result i32)
    (br_if 0 (i32.const 1) (local.get $n))
    (i32.const 2))
  (func
    (memory.grow (i32.const 1))))
