;; expect: error 3,5 says i64.const; i64.extend_i32_s` or `i64.extend_i32_u
(module
  (global $small i64 (i32.const 0))
  (func (param $n i32)
    (global.set $big (local.get $n)))
  (global $big (mut i64) (i64.const 0)))
