(module
  (type $shape (sub (struct)))
  (type $disc (sub $shape (struct (field f32))))
  (type $square (sub $shape (struct (field i32))))
  (type $blob (struct (field i64)))
  (func (param $shape (ref $shape)) (param $disc (ref null $disc))
    (drop (ref.cast (ref $disc) (local.get $shape)))
    (drop (ref.cast (ref $shape) (local.get $disc)))
    (drop (ref.test (ref null $square) (local.get $disc)))
    (drop (ref.cast (ref $square) (local.get $disc))) ;; W0003
    (drop (ref.test (ref $blob) (local.get $shape))) ;; W0003
    (drop (ref.test i31ref (local.get $shape))))) ;; W0003
