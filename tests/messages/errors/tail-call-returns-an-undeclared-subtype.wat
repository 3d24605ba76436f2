;; expect: error 7 says `$disc` returns; (sub $shape
(module
  (type $shape (sub (struct)))
  (type $disc (struct (field f32)))
  (func $disc (result (ref $disc)) (struct.new_default $disc))
  (func (result (ref $shape))
    (return_call $disc)))
