;; expect: ok main=10
;; Groups of one shape define the same types; members of one group differ.
(module
  (rec (type $ping (struct (field f32 (ref null $pong)))) (type $pong (struct (field f64 (ref null $ping)))))
  (rec (type $tick (struct (field f32 (ref null $tock)))) (type $tock (struct (field f64 (ref null $tick)))))
  (rec (type $metres (struct (field f64))) (type $feet (struct (field f64))))
  (func (export "main") (result i32)
    (i32.add
      (i32.mul (ref.test (ref $tick) (struct.new_default $ping)) (i32.const 10))
      (ref.test (ref $feet) (struct.new_default $metres)))))
