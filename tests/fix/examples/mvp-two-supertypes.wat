;; expect: stuck says supertype
(type $a (sub (struct)))
(type $b (sub (struct (field i32))))
(type $both (sub $a $b (struct (field i32))))
