;; expect: error 4 says an array type, not a struct type
(module
  (type $object (sub (struct)))
  (type $string (sub $object (array i8))))
