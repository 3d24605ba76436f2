;; expect: error 3 says `$add`
(module
  (func add (param $a i32) (result i32) (local.get $a))
  (func (drop (call $add (i32.const 1)))))
