;; expect: error 6 says (sub $node
(module
  (type $node (sub (struct (field $next (ref null $node)))))
  (type $counted (sub (struct (field $next (ref null $counted)) (field $n i32))))
  (func (param (ref $counted)) (result (ref $node))
    (local.get 0)))
