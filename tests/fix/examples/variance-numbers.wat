;; expect: stuck says i64.extend_i32
(func (param i32) (result i64) (local.get 0))
