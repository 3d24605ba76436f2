;; expect: stuck says (else
(module
  (func (param i32)
    (if (local.get 0) (then (nop)) (unreachable))))
