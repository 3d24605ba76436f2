;; expect: error 3,5 says (;; write `;;`
(module
  /* The entry point (called
     once). */
  # Nothing to do yet.
  (func (export "f")))
