;; expect: error 5,6 says $nothing; $buf
(module
  (type $b (array i8))
  (func (local $buf (ref $b))
    (call $nothing)
    (drop (local.get $buf))))
