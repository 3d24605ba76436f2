;; expect: error 6 says out of reach
(module
  (func (param i32)
    local.get 0
    block
      drop
    end
    drop))
