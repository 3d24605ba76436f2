;; expect: stuck says changes indices
(module
  (func (call 1))
  (import "env" "tick" (func)))
