;; expect: stuck says numbered apart from imports
(module
  (import $print "env" "print")
  (func)
  (func (call 0)))
