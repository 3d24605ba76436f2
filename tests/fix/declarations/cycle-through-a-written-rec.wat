;; expect: stuck says rec
(module
  (rec (type $a (struct (field (ref null $b)))))
  (rec (type $b (struct (field (ref null $a))))))
