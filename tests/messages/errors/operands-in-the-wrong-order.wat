;; expect: error 6,8 says wrong order; function last
(module
  (type $cell (struct (field $n (mut i32))))
  (type $step (func (param i32 f64)))
  (func (param $c (ref $cell))
    (struct.set $cell $n (i32.const 1) (local.get $c)))
  (func (param $f (ref $step))
    (call_ref $step (local.get $f) (i32.const 1) (f64.const 2))))
