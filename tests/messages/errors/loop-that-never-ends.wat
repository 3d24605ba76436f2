;; expect: error 6 says unreachable; `loop` never reaches its end
(module
  (func $find (param $n i32) (result i32)
    (loop $again
      (if (local.get $n) (then (return (local.get $n))))
      (br $again))))
