;; expect: fix main=-1
(module
  (memory 1)
  (table 0 anyfunc)
  (global $g (mut i64) (i64.const 0))
  (func $folded (result i32) (local $x i32)
    (set_global $g (i64.extend_s/i32 (tee_local $x (i32.const -3))))
    (drop (grow_memory (i32.const 1)))
    (i32.add (i32.wrap/i64 (get_global $g)) (current_memory)))
  (func $flat (param $x i32) (result i32)
    get_local $x ;; get_local in a comment is no code
    f32.convert_s/i32
    i32.trunc_s:sat/f32
    set_local 0
    get_local 0)
  (func (export "main") (export "get_local") (result i32) (call $flat (call $folded))))
