(module
  (type $picked (func (param i32) (result funcref)))
  (type $by_number (array i8))
  (type $picked_in_code (func (result i32 i32)))
  (type $list (struct (field (ref null $list)))) ;; W0007
  (type $_spare (struct (field f64)))
  (type (array f32))
  (import "host" "log" (func $log (param i64))) ;; W0006
  (table funcref (elem $in_table))
  (elem declare func $only_declared $referenced)
  (start $first)
  (func $first)
  (func $in_table)
  (func $referenced)
  (func $only_declared) ;; W0006
  (func $spin (call $spin)) ;; W0006
  (func $_on_purpose)
  (func $main (export "main") (param $ignored i32) (result funcref)
    (local $read (ref null 1))
    (local $idle i32) ;; W0005
    (local $written i32) ;; W0005
    (local $_scratch i32)
    (local f32)
    (block (result i32 i32) (i32.const 1) (local.tee $written (i32.const 2)))
    (drop)
    (drop)
    (drop (local.get $read))
    (ref.func $referenced)))
