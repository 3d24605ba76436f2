;; expect: error 6,7,8 says not inherited; $cat; its fields are `$legs`
(module
  (type $animal (sub (struct (field $legs i32))))
  (type $cat (sub $animal (struct (field i32) (field $lives i32))))
  (func (param $c (ref $cat))
    (drop (struct.get $cat $legs (local.get $c)))
    (drop (struct.get $animal $lives (local.get $c)))
    (drop (struct.get $animal $colour (local.get $c)))))
