(module
  (type $‸x (sub (struct (field $x‸ (mut i32)) (field $y i32))))
  (type $other (struct (field $y i32) (field $x‸ i64)))
  (type $sig (func (param (ref $x))))
  (import "é" "🦀" (func $"naï‸ve" (type $sig)))
  (table $‸x 1 funcref)
  (memory $‸x 1)
  (global $‸x (mut (ref null $x)) (ref.null 0))
  (tag $‸x)
  (elem $‸x func $x $"na\c3\afve")
  (data $‸x "語")
  (export "x" (func $x))
  (func $‸x (param $x (ref $x)) (local $y i32)
    (; é🦀 ;) (struct.set $x $x (local.get $‸x) (local.tee $‸y (struct.get 0 1 (local.get 0))))
    (drop (struct.get $other $x (struct.new_default $other)))
    (global.set $x (local.get $x))
    (table.init $x $x (i32.const 0) (i32.const 0) (i32.const 0))
    (memory.init $x $x (i32.const 0) (i32.const 0) (local.get 1))
    (call 0 (local.get $x))
    (block $ou‸ter
      (block $‸x
        (try_table $x (catch $x $x) (catch_all 1)
          (br_table $‸x 1 $outer 3 (i32.const 0)))
        (if $x (br_if $x (i32.const 1)) (i32.const 0) (then (br $‸x)))
        (throw 0))))
  (func (export "flat") (param $‸x i32)
    block $a
      local.get $x
      if $‸b
        br $b
      else $b
        try $c
          br 2
        delegate $b
      end $b
    end $a‸))
