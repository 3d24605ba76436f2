;; expect: error 2 says `(` is missing before `module`
module
  (func))
