;; expect: error 4,5 says covariant; nullable
(module
  (type $box (sub (struct (field $held (ref eq)))))
  (type $maybe (sub $box (struct (field $held (ref null eq)))))
  (type $anything (sub $box (struct (field $held (ref any))))))
