;; expect: stuck says expected
(type $base (struct (field (struct (extend $base)))))
