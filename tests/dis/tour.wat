;; Something of every kind, with names and without. The files in version-1/ are its stable text,
;; so it must stay as it is.
(module $tour
  (rec
    (type $shape (sub (struct (field $id i32) (field (mut (ref null $shape))))))
    (type (sub final $shape (struct (field i32 (mut (ref null $shape)) i8)))))
  (rec (type $bytes (array (mut i8))))
  (type $binary (func (param $left f64) (param $right f64) (result f64)))
  (type $task (func))
  (type $fiber (cont $task))
  (type $counter (shared (struct (field $count (mut i32)))))
  (rec
    (type $object (descriptor $class) (struct))
    (type $class (describes $object) (struct)))

  (import "env" "log" (func (param i32)))
  (import "env" "exact" (func $exact (exact (type $binary))))
  (import "env" (item "base" (global i32)) (item "größe\n" (global $"a size" (mut i64))))
  (import "math" (item "sin") (item "cos") (func (param f64) (result f64)))

  (table $calls 3 8 funcref)
  (table i64 1 (ref func) (ref.func $blocks))
  (memory (export "memory") 1 2 shared)
  (memory $tiny i64 1 (pagesize 1))
  (tag $oops (param $code i32))
  (tag $yield)
  (global $limit i32 (i32.add (global.get 0) (i32.const 0x10)))
  (global (mut i32) (i32.const 0))
  (global (mut i32) (i32.const 0))
  (global $flag (shared mut i32) (i32.const -1))
  (start $numbers)
  (elem (i32.const 0) $blocks 0)
  (elem $spare funcref (ref.null func) (item ref.func $numbers))
  (elem declare funcref (ref.func $numbers) (ref.func $exceptions))

  (func $numbers
    (drop (f32.const 0.1)) (drop (f32.const -0)) (drop (f32.const -nan:0x1)) (drop (f32.const inf))
    (drop (f64.const 1e21)) (drop (f64.const 1e20)) (drop (f64.const 1e-7)) (drop (f64.const nan))
    (drop (f32.const 0x1p-12)) (drop (f64.const 0x1p-1074)) (drop (i64.const 0x8000_0000_0000_0000))
    (drop (i8x16.extract_lane_u 15
      (i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 31
        (v128.const i16x8 1 2 3 4 5 6 7 -1)
        (v128.load8_lane offset=2 3 (i32.const 0) (v128.const i64x2 0 0))))))

  (func $blocks (export "blocks") (export "also") (param $n i32) (param i32) (result i32)
    (local $sum i32) (local i64 i64)
    (block $out
      (loop
        (block $out
          (br_table 0 1 2 (local.get $n)))
        (@metadata.code.branch_hint "\01")
        (br_if $out (local.get 1))))
    (if (local.get $n) (then (br 1 (i32.const 1))) (else))
    (i32.const 2)
    (block (param i32) (result i32 i32) (i32.const 3))
    (select (result i32) (call 6)))

  (func (result i32)
    (global.set 3 (global.get 4))
    (i64.store32 $tiny offset=8 align=1 (i64.const 0) (i64.const 1))
    (memory.copy (i32.const 0) (i32.const 1) (i32.atomic.load (i32.const 4)))
    (memory.init $text (i32.const 0) (i32.const 0) (i32.const 1))
    (table.init $spare (i32.const 0) (i32.const 0) (table.size $calls))
    (call_indirect (param i32) (i32.const 1) (i32.const 1))
    (drop (call_indirect (type $binary) (f64.const 1) (f64.const 2.5) (i32.const 2)))
    (global.atomic.get acqrel $flag))

  (func $exceptions
    (try $outer
      (do
        (try $inner (do (throw $oops (i32.const 1))) (delegate $outer))
        (block $after (br $after)))
      (catch $oops (call 0))
      (catch_all (rethrow $outer)))
    (block $caught (result i32)
      (try_table (catch $oops $caught) (catch_all 1) (suspend $yield))
      (return))
    (drop))

  (func $objects (param $any anyref) (param $next (ref $fiber)) (result i32)
    (drop (block $yielded (result (ref $fiber))
      (resume $fiber (on $yield $yielded) (local.get $next))
      (unreachable)))
    (drop (array.new_fixed $bytes 2 (i32.const 1) (i32.const 2)))
    (drop (ref.test (ref null (exact $object)) (ref.null none)))
    (struct.get_u 1 2
      (block (result (ref 1))
        (br_on_cast 0 anyref (ref 1) (local.get $any))
        (return (struct.get $shape $id (ref.cast (ref $shape)))))))

  (func $twin (@name "twice"))
  (func $other (@name "twice") (call $twin))
  (func (@name ""))

  (data $text "A line of the text.\nAnother, with \"quotes\" and \\.\00\00\00\ff\fe and a tail")
  (data (memory $tiny) (i64.const 0) "\01")
  (@custom "notes" (after type) "kept")
  (@producers (language "wat" "3.0")))
