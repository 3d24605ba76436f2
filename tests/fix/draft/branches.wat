;; expect: fix main=1234
(module
  (type $cell (struct (field i32)))
  (func $folded (param $v anyref) (result i32)
    (drop
      (block $small (result (ref i31))
        (drop
          (block $cell (result (ref null $cell))
            (br_on_cast $small i31 (br_on_cast $cell null $cell (local.get $v)))
            (unreachable)))
        (return (i32.const 1000))))
    (i32.const 200))
  (func $flat (param $v eqref) (result i32)
    block $other (result eqref)
      local.get $v
      br_on_cast_fail 0 $cell
      struct.get $cell 0
      return
    end
    drop
    i32.const 4)
  (func $dead (result anyref)
    unreachable
    br_on_cast 0 $cell)
  (func (export "main") (result i32)
    (i32.add (call $folded (ref.null none)) (call $folded (i31.new (i32.const 0))))
    (i32.add (call $flat (struct.new_canon $cell (i32.const 30))))
    (i32.add (call $flat (ref.null none)))))
