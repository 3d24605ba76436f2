;; expect: repair 5 says wrong order
(module
  (func (param $n i32)
    (if (local.get $n)
      (else (nop))
      (then (return)))))
