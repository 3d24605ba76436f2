;; expect: error 6,8,10 says any.convert_extern; extern.convert_any; field of a struct
(module
  (type $box (struct))
  (func $run (export "run"))
  (func (param $host externref) (result (ref $box))
    (ref.cast (ref $box) (local.get $host)))
  (func (result externref)
    (struct.new $box))
  (func (result anyref)
    (ref.func $run)))
