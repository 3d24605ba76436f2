;; expect: error 4 says too many
(module
  (func (param $a i32) (result i32)
    (local.set $a (i32.const 1)))
    (local.get $a))
  (func $next))
