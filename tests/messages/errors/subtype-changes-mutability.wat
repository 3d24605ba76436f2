;; expect: error 4,6 says stays mutable; cannot become mutable
(module
  (type $counter (sub (struct (field $n (mut i32)))))
  (type $frozen (sub $counter (struct (field $n i32))))
  (type $text (sub (array i8)))
  (type $buffer (sub $text (array (mut i8)))))
