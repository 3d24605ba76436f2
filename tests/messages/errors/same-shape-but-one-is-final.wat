;; expect: error 5 says finality; (sub $open
(module
  (type $open (sub (struct (field i32))))
  (type $closed (struct (field i32)))
  (global (ref $open) (struct.new_default $closed)))
