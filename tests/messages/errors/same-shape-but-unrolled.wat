;; expect: error 6 says refers to itself
(module
  (type $a (struct (field (ref null $a))))
  (type $b (struct (field (ref null $a))))
  (func (param (ref $b)) (result (ref $a))
    local.get 0))
