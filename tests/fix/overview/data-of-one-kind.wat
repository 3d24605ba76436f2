;; expect: fix main=12
(module
  (type $cell (struct (field i32)))
  (func $folded (param $v dataref) (result i32) (ref.is_data (local.get $v)))
  (func $flat (param $v anyref) (result i32)
    block $yes (result (ref data))
      local.get $v
      br_on_data $yes
      ref.as_i31
      i31.get_u
      return
    end
    ref.as_data
    call $folded)
  (func (export "main") (result i32)
    (i32.add (call $flat (struct.new $cell (i32.const 0))) (call $flat (i31.new (i32.const 11))))))
