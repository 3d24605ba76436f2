;; expect: stuck says local.set
(module
  (tag $one (param i32))
  (func (result i32)
    (try (result i32)
      (do (i32.const 0))
      (catch $one (i32.sub (i32.const 1) (pop i32))))))
