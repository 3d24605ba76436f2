;; expect: error 5,6,9,12 says `drop`; f32
(module
  (func $next (result i32) (i32.const 1))
  (func (result i32)
    (call $next)
    (i32.add (i32.const 1) (f32.const 2)))
  (func (param $x f32)
    (local $n i64)
    call $next
    i64.const 1
    drop
    local.get $x
    local.set $n))
