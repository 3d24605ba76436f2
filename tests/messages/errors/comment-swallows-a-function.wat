;; expect: error 5 says comment
(module
  (func $a (call $b))
  (func $c
    nop (; one (; two ;)
    nop)
  (func $b))
