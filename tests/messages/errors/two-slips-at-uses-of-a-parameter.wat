;; expect: error 5,7 says lacks its parentheses; wrong place
(module
  (type $point (struct (field $x i32) (field $y i32)))
  (func $sum (param $p (ref $point)) (result i32)
    (i32.add (struct.get $point $x (local.get $p)) struct.get $point $y (local.get $p)))
  (func (export "test") (result i32)
    (i32.eq (call $sum (struct.new $point (i32.const 1)) (i32.const 2)) (i32.const 3))))
