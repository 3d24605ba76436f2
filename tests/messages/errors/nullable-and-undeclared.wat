;; expect: error 6 says (sub $p; nullable
(module
  (type $p (sub (struct)))
  (type $q (struct (field i32)))
  (func (param $q (ref null $q)) (result (ref $p))
    (local.get $q)))
