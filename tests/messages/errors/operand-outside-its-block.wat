;; expect: error 6 says outside the block
(module
  (func (param i32)
    local.get 0
    block
      drop
    end))
