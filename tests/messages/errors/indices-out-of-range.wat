;; expect: error 4,6 says no memory; 2 locals
(module
  (func (param i32) (local i64)
    (drop (i32.load (local.get 0))))
  (func (param i32) (local i64)
    (drop (local.get 2))))
