;; expect: stuck says final
(type $top (sub (struct)))
(type $last (sub final $top (struct (field i32))))
(type $beyond (sub $last (struct (field i32 i32))))
