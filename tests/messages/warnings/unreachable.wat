(module
  (func $work (param i32))
  (func (param i32) (result i32)
    (block
      (br 0)
      (call $work ;; W0008
        (i32.const 1))
      (return (i32.const 2))
      (call $work (i32.const 3)))
    local.get 0
    if
      unreachable
    else
      i32.const 4
      return
      block ;; W0008
      end
    end
    (if (local.get 0) (then (call $work (unreachable))))
    (block
      (br_if 0 (local.get 0))
      (br 0)
      (unreachable))
    (return (i32.const 5))))
