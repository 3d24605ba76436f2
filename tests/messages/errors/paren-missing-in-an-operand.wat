;; expect: error 4-5 says `(local.set` is never closed
(module
  (func (param $a i32) (result i32)
    (local.set $a
      (i32.add (local.get $a) (i32.const 1))
    (local.get $a))
  (func $next))
