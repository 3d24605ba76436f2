;; expect: error 8 says same shape; rec; stands alone
(module
  (type $text (array i8))
  (rec
    (type $name (array i8))
    (type $person (struct (field (ref $name)))))
  (func (param $t (ref $text)) (result (ref $person))
    (struct.new $person (local.get $t))))
