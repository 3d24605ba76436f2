;; expect: repair 4 says \1b; \00; \u{00e9}
(module
  (memory 1)
  (data (i32.const 0) "\x1b[1mcaf\u00e9\n\0"))
