;; expect: error 6 says is final; defined after
(module
  (type $disc (struct (field $x f32) (field $radius f32)))
  (type $shape (struct (field $x f32)))
  (func (param (ref $disc)) (result (ref $shape))
    (local.get 0)))
