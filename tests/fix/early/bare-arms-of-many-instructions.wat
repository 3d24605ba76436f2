;; expect: stuck says then
(module
  (func (param i32)
    (if (local.get 0) (nop) (nop) (nop))))
