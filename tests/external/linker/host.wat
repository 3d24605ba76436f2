;; The host of the generated programs. It is never linked in, so its state can be read after a trap.
(module
  (type $base (sub (struct (field i32))))
  (type $get (sub (func (result i32))))
  (memory (export "memory") 1)
  (table $funcs (export "funcs") 4 (ref null $get))
  (table $objects (export "objects") 4 (ref null $base))
  (global (export "constant") i32 (i32.const 1))
  (global $variable (export "variable") (mut i32) (i32.const 0))
  (global (export "object") (ref $base) (struct.new $base (i32.const 77)))
  (global $hash (mut i32) (i32.const 0))
  (global $foreign_catches (export "foreign_catches") (mut i32) (i32.const 0))
  (tag (export "tag") (param i32))
  (func $log (export "log") (param $value i32)
    (global.set $hash
      (i32.add (i32.mul (i32.add (global.get $hash) (i32.const 1)) (i32.const 31)) (local.get $value))))
  (func (export "func") (type $get) (global.get $hash))
  (func (export "state") (result i32 i32 i32 i64 i64) (local $slot i32)
    (loop $slots
      (call $log (ref.is_null (table.get $funcs (local.get $slot))))
      (call $log (ref.is_null (table.get $objects (local.get $slot))))
      (br_if $slots
        (i32.lt_u (local.tee $slot (i32.add (local.get $slot) (i32.const 1))) (i32.const 4))))
    (global.get $foreign_catches)
    (global.get $hash)
    (global.get $variable)
    (i64.load (i32.const 0))
    (i64.load (i32.const 8))))
