;; expect: stuck says share their indices
(module
  (import "env" "print" (func))
  (func (call_import 0)))
