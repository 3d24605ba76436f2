;; expect: error 4,5 says locals are `$x`; needs 2 operands
(module
  (func (param $x i32) (result i32)
    (drop (local.get $y))
    (i32.add (local.get $x))))
