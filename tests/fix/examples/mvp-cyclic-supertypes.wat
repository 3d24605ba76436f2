;; expect: stuck says supertype
(rec (type $a (sub $b (struct))) (type $b (sub $a (struct))))
