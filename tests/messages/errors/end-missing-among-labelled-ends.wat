;; expect: error 6 says `loop` has no `end`; names another block
(module
  (func
    block $outer
    block $inner
    loop $again
    nop
    end $inner
    end $outer))
