;; expect: error 4,6 says local.tee; annotation
(module
  (func (param $n i32) (result i32)
    (i32.eqz (local.set $n (i32.const 1))))
  (func (param $c i32) (result i32)
    (i32.eq (local.get $c) (@byte "-"))))
