;; expect: error 4 says i16; i8
(module
  (type $narrow (sub (array i8)))
  (type $wide (sub $narrow (array i16))))
