;; expect: error 6,7,8,9 says function `$area`; function 0 ("log"); element segment `$handlers`; data segment `$text`
(module
  (import "env" "log" (func (param i32 f32)))
  (func $area (param f32 i64) (drop (local.get 0)) (drop (local.get 1)))
  (table 1 externref) (memory 1)
  (func (call 1 (f32.const 1)))
  (func (call 0 (i32.const 1)))
  (elem $handlers (i32.const 0) func $area)
  (data $text (i64.const 0) "a"))
