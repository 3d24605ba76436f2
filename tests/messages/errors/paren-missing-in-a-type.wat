;; expect: error 3 says is never closed
(module
  (type $a (struct (field $x i32) (field $y i32))
  (type $b (array (ref $a)))
  (func (param (ref $b))))
