;; expect: error 6 says `i32.eqz` needs 1 operand
(module
  (func (param $n i32) (result i32)
    (i32.and
      (local.get $n)
      (i32.eqz))))
