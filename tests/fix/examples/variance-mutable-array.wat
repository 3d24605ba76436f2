;; expect: stuck says mutable
(type $wide (sub (array (mut eqref))))
(type $narrow (sub $wide (array (mut i31ref))))
