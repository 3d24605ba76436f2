;; expect: error 11 says $buf
(module
  (type $b (array i8))
  (func (local $buf (ref $b))
    block
      i32.const 1
      array.new_default $b
      local.set $buf
    end
    block
      local.get $buf
      drop
    end
    local.get $buf
    drop))
