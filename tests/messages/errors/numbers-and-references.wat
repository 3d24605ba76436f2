;; expect: error 5,7,9 says ref.i31; i31.get_s; ref.is_null
(module
  (type $box (struct))
  (func (result eqref)
    (i32.const 7))
  (func (param $n (ref i31)) (result i32)
    (i32.eqz (local.get $n)))
  (func (param $b (ref null $box))
    (if (local.get $b) (then))))
