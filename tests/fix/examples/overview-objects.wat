;; expect: fix main=24
;; Classes with method tables: structural subtyping, recursion without `rec`, and a cast of `this`.
(module
  (type $size-sig (func (param (ref $Box)) (result i32)))
  (type $grow-sig (func (param (ref $Crate)) (result i32)))
  (type $Box (struct (ref $Box-vt) (mut i32)))
  (type $Box-vt (struct (ref $size-sig)))
  (type $Crate (struct (ref $Crate-vt) (mut i32) (mut i32)))
  (type $Crate-vt (struct (extend $Box-vt) (ref $grow-sig)))
  (func $Crate.size (param $box (ref $Box)) (result i32)
    (ref.cast (local.get $box) (rtt.get (ref $Crate)))
    (let (result i32) (local $this (ref $Crate))
      (call_ref (local.get $this) (struct.get $Crate-vt 1 (struct.get $Crate 0 (local.get $this))))))
  (func $Crate.grow (param $this (ref $Crate)) (result i32)
    (i32.mul (struct.get $Crate 1 (local.get $this)) (struct.get $Crate 2 (local.get $this))))
  (func $size (param $box (ref $Box)) (result i32)
    (call_ref (local.get $box) (struct.get $Box-vt 0 (struct.get $Box 0 (local.get $box)))))
  (func (export "main") (result i32)
    (call $size
      (struct.new $Crate
        (struct.new $Crate-vt (ref.func $Crate.size) (ref.func $Crate.grow))
        (i32.const 4)
        (i32.const 6)))))
