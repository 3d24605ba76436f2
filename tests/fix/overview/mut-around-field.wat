;; expect: stuck says field
(type (struct (mut (field $x i32))))
