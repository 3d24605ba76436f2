;; expect: error 3,5 says defined after it; only one supertype
(module
  (type $early (sub $late (struct)))
  (type $late (sub (struct)))
  (type $both (sub $early $late (struct))))
