;; expect: error 5 says `loop` has no `end`
(module
  (func (param i32)
    block $a
      loop $b
        local.get 0
        br_if $b
    end))
