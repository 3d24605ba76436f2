(module
  (type $pair (struct (field $le‸ft i32) (field $right i32)))
  (global $to‸tal (mut i32) (i32.const 0))
  (func $‸half_typed (param $‸p (ref $pair))
    (; é🦀 ;) (block $do‸ne
      (br_iff $done (struct.get $pair $left (get_local $p)))
      (struct.get $pa‸ir
      (call $half_typed (local.get $p) (call $no‸where
  (func $bad_header (param $total) (result i32)
    (global.set $total (local.get $total))
    (call $half_typed (struct.get $pair $left (ref.null $pair))))
  (func $sound (param $p i32)
    (global.set $total (local.get $‸p))))
