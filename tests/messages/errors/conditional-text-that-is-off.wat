;; expect: error 4,7 says --expand; [define]; 3 more errors
(module
  (@if $web (@then (func $alert) (func $confirm)))
  (func (call $alert) (call $confirm) (drop (ref.func 0)))
  (func (param i32) (result i32)
    (i32.eq (local.get 0) (@char "b")))
  (func (result i32) (i64.const 0)))
