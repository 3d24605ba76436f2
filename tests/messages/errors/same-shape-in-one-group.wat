;; expect: error 7 says same shape; position; rec
(module
  (rec
    (type $metres (struct (field f64)))
    (type $feet (struct (field f64))))
  (func (param $f (ref $feet)) (result (ref $metres))
    (local.get $f)))
