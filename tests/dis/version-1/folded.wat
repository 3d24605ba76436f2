(module $tour ;; wgc-fmt: off (stable text, version 1)
  (type $type#8689f47a (func (param f64) (result f64)))
  (type $type#2eb03fdf (func (param i32 i32) (result i32)))
  (type $type#b23197b0 (func (param i32) (result i32 i32)))
  (type $type#a7d16caa (func (param i32)))
  (type $type#56b5735e (func (result i32)))
  (type $binary (func (param $left f64) (param $right f64) (result f64)))
  (type $bytes (array (mut i8)))
  (type $counter (shared (struct
    (field $count (mut i32))
  )))
  (type $task (func))
  (rec
    (type $object (descriptor $class) (struct))
    (type $class (describes $object) (struct))
  )
  (rec
    (type $shape (sub (struct
      (field $id i32)
      (field $f1 (mut (ref null $shape)))
    )))
    (type $struct#2ec58ef1 (sub final $shape (struct
      (field $f0 i32)
      (field $f1 (mut (ref null $shape)))
      (field $f2 i8)
    )))
  )
  (type $fiber (cont $task))
  (type $type#5651e41c (func (param anyref (ref $fiber)) (result i32)))
  (import "env" "log" (func $env.log (param i32)))
  (import "env" "exact" (func $exact (exact (type $binary) (param f64 f64) (result f64))))
  (import "env" "base" (global $env.base i32))
  (import "env" "größe\n" (global $"a size" (mut i64)))
  (import "math" "sin" (func $math.sin (param f64) (result f64)))
  (import "math" "cos" (func $math.cos (param f64) (result f64)))
  (table $calls 3 8 funcref)
  (table $table#78a07a6b i64 1 (ref func) (ref.func $blocks))
  (memory $memory 1 2 shared)
  (memory $tiny i64 1 (pagesize 1))
  (tag $oops (param $code i32))
  (tag $yield (type $task))
  (global $flag (shared mut i32) (i32.const -1))
  (global $global#3f3689da#2 (mut i32) (i32.const 0))
  (global $global#3f3689da (mut i32) (i32.const 0))
  (global $limit i32
    (i32.add
      (global.get $env.base)
      (i32.const 16))
  )
  (export "also" (func $blocks))
  (export "blocks" (func $blocks))
  (export "memory" (memory $memory))
  (start $numbers)
  (elem $elem#e7680369 (table $calls) (i32.const 0) func
    $blocks
    $env.log
  )
  (elem $spare funcref
    (ref.null func)
    (ref.func $numbers)
  )
  (elem $elem#cd29e988 declare func
    $exceptions
    $numbers
  )
  (func $#c86b001c (@name "") (type $task))
  (func $blocks (param $n i32) (param $p1 i32) (result i32)
    (local $sum i32)
    (local $l1 i64)
    (local $l2 i64)
    (block $out
      (loop $b1
        (block $out
          (br_table $out $b1 2
            (local.get $n)))
        (@metadata.code.branch_hint "\01")
        (br_if $out
          (local.get $p1))))
    (if
      (local.get $n)
      (then
        (br 1
          (i32.const 1))))
    (i32.const 2)
    (select (result i32)
      (block (param i32) (result i32 i32)
        (i32.const 3))
      (call $func#493dda51))
  )
  (func $exceptions (type $task)
    (try $outer
      (do
        (try $inner
          (do
            (throw $oops
              (i32.const 1)))
          (delegate $outer))
        (block $after
          (br $after)))
      (catch $oops
        (call $env.log))
      (catch_all
        (rethrow $outer)))
    (drop
      (block $caught (result i32)
        (try_table (catch $oops $caught) (catch_all 1)
          (suspend $yield))
        (return)))
  )
  (func $numbers (type $task)
    (drop
      (f32.const 0.1))
    (drop
      (f32.const -0))
    (drop
      (f32.const -nan:0x1))
    (drop
      (f32.const inf))
    (drop
      (f64.const 1e21))
    (drop
      (f64.const 100000000000000000000))
    (drop
      (f64.const 1e-7))
    (drop
      (f64.const nan))
    (drop
      (f32.const 0.000244140625))
    (drop
      (f64.const 5e-324))
    (drop
      (i64.const -9223372036854775808))
    (drop
      (i8x16.extract_lane_u 15
        (i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 31
          (v128.const i32x4 0x00020001 0x00040003 0x00060005 0xffff0007)
          (v128.load8_lane $memory offset=2 3
            (i32.const 0)
            (v128.const i32x4 0x00000000 0x00000000 0x00000000 0x00000000)))))
  )
  (func $objects (param $any anyref) (param $next (ref $fiber)) (result i32)
    (drop
      (block $yielded (result (ref $fiber))
        (resume $fiber (on $yield $yielded)
          (local.get $next))
        (unreachable)))
    (drop
      (array.new_fixed $bytes 2
        (i32.const 1)
        (i32.const 2)))
    (drop
      (ref.test (ref null (exact $object))
        (ref.null none)))
    (struct.get_u $struct#2ec58ef1 $f2
      (block $b0 (result (ref $struct#2ec58ef1))
        (return
          (struct.get $shape $id
            (ref.cast (ref $shape)
              (br_on_cast $b0 anyref (ref $struct#2ec58ef1)
                (local.get $any)))))))
  )
  (func $twice#312aeda5 (@name "twice") (type $task)
    (call $twice)
  )
  (func $twice (type $task))
  (func $func#493dda51 (result i32)
    (global.set $global#3f3689da#2
      (global.get $global#3f3689da))
    (i64.store32 $tiny offset=8 align=1
      (i64.const 0)
      (i64.const 1))
    (memory.copy $memory $memory
      (i32.const 0)
      (i32.const 1)
      (i32.atomic.load $memory
        (i32.const 4)))
    (memory.init $memory $text
      (i32.const 0)
      (i32.const 0)
      (i32.const 1))
    (table.init $calls $spare
      (i32.const 0)
      (i32.const 0)
      (table.size $calls))
    (call_indirect $calls (param i32)
      (i32.const 1)
      (i32.const 1))
    (drop
      (call_indirect $calls (type $binary)
        (f64.const 1)
        (f64.const 2.5)
        (i32.const 2)))
    (global.atomic.get acqrel $flag)
  )
  (data $data#f205ce43 (memory $tiny) (i64.const 0) "\01")
  (data $text
    "A line of the text.\n"
    "Another, with \"quotes\" and \\.\00\00\00"
    "\ff\fe and a tail"
  )
  (@custom "notes" "kept")
)
