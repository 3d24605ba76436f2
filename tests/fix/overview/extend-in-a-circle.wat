;; expect: stuck says repeats those of its supertype
(type $a (struct (extend $b) i32))
(type $b (struct (extend $a) i64))
