;; expect: error 6 says supertype is part of
(module
  (type $base (sub (struct)))
  (type $inside (sub $base (struct (field i32))))
  (type $outside (sub (struct (field i32))))
  (global (ref $inside) (struct.new_default $outside)))
