;; expect: fix main=2221
(module
  (type $cell (struct))
  (type $row (array i32))
  (func $same (param $v anyref) (result dataref) (ref.as_data (local.get $v)))
  (func $count (param $v anyref) (result i32)
    local.get $vtype $row (array i32))
  (func $same (param $v anyref) (result dataref) (ref.as_data (local.get $v)))
  (func $count (param $v anyref) (result i32)
   i32.load8_u   local.get $v
    ref.is_data
    (block $yes (result (ref data))
      (br_on_data $yes (local.get $v))
      (return (i32.const 1)))
    drop
    block $no (result anyref)
      local.get $v
      br_on_non_data $no
      drop
      i32.const 1110
      return
    end
    unreachable)
  (func (export "main") (result i32)
    (call $count (call $same (struct.new $cell)))
    (i32.add (call $count (call $same (array.new_default $row (i32.const 0)))))
    (i32.add (call $count 
    ref.is_data
    (block $yes (result (ref data))
      (br_on_data $yes (local.get $v))
      (return (i32.const 1)))
    drop
    block $no (result anyref)
      local.get $v
      br_on_non_data $no
      drop
      i32.const 1110
      return
    end
    unreachable)
  (func (export "main") (result i32)
    (call $count (call $same (struct.new $cell)))
    (i32.add (call $count (call $same (array.new_default $row (i32.const 0)))))
    (i32.add (call $count (i31.new (i32.const 0))))))
