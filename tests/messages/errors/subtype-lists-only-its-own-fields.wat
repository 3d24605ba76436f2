;; expect: error 4 says $radius; $id; not inherited
(module
  (type $shape (sub (struct (field $id i32))))
  (type $disc (sub $shape (struct (field $radius f32)))))
