;; expect: stuck says mutable
(type $fruit (sub (struct)))
(type $pear (sub $fruit (struct (field i32))))
(type $bowl (sub (struct (field (mut (ref $fruit))))))
(type $pear_bowl (sub $bowl (struct (field (mut (ref $pear))))))
