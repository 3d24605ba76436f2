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
    global.get $env.base
    i32.const 16
    i32.add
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
    block $out
      loop $b1
        block $out
          local.get $n
          br_table $out $b1 2
        end
        local.get $p1
        (@metadata.code.branch_hint "\01")
        br_if $out
      end
    end
    local.get $n
    if
      i32.const 1
      br 1
    end
    i32.const 2
    block (param i32) (result i32 i32)
      i32.const 3
    end
    call $func#493dda51
    select (result i32)
  )
  (func $exceptions (type $task)
    try $outer
      try $inner
        i32.const 1
        throw $oops
      delegate $outer
      block $after
        br $after
      end
    catch $oops
      call $env.log
    catch_all
      rethrow $outer
    end
    block $caught (result i32)
      try_table (catch $oops $caught) (catch_all 1)
        suspend $yield
      end
      return
    end
    drop
  )
  (func $numbers (type $task)
    f32.const 0.1
    drop
    f32.const -0
    drop
    f32.const -nan:0x1
    drop
    f32.const inf
    drop
    f64.const 1e21
    drop
    f64.const 100000000000000000000
    drop
    f64.const 1e-7
    drop
    f64.const nan
    drop
    f32.const 0.000244140625
    drop
    f64.const 5e-324
    drop
    i64.const -9223372036854775808
    drop
    v128.const i32x4 0x00020001 0x00040003 0x00060005 0xffff0007
    i32.const 0
    v128.const i32x4 0x00000000 0x00000000 0x00000000 0x00000000
    v128.load8_lane $memory offset=2 3
    i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 31
    i8x16.extract_lane_u 15
    drop
  )
  (func $objects (param $any anyref) (param $next (ref $fiber)) (result i32)
    block $yielded (result (ref $fiber))
      local.get $next
      resume $fiber (on $yield $yielded)
      unreachable
    end
    drop
    i32.const 1
    i32.const 2
    array.new_fixed $bytes 2
    drop
    ref.null none
    ref.test (ref null (exact $object))
    drop
    block $b0 (result (ref $struct#2ec58ef1))
      local.get $any
      br_on_cast $b0 anyref (ref $struct#2ec58ef1)
      ref.cast (ref $shape)
      struct.get $shape $id
      return
    end
    struct.get_u $struct#2ec58ef1 $f2
  )
  (func $twice#312aeda5 (@name "twice") (type $task)
    call $twice
  )
  (func $twice (type $task))
  (func $func#493dda51 (result i32)
    global.get $global#3f3689da
    global.set $global#3f3689da#2
    i64.const 0
    i64.const 1
    i64.store32 $tiny offset=8 align=1
    i32.const 0
    i32.const 1
    i32.const 4
    i32.atomic.load $memory
    memory.copy $memory $memory
    i32.const 0
    i32.const 0
    i32.const 1
    memory.init $memory $text
    i32.const 0
    i32.const 0
    table.size $calls
    table.init $calls $spare
    i32.const 1
    i32.const 1
    call_indirect $calls (param i32)
    f64.const 1
    f64.const 2.5
    i32.const 2
    call_indirect $calls (type $binary)
    drop
    global.atomic.get acqrel $flag
  )
  (data $data#f205ce43 (memory $tiny) (i64.const 0) "\01")
  (data $text
    "A line of the text.\n"
    "Another, with \"quotes\" and \\.\00\00\00"
    "\ff\fe and a tail"
  )
  (@custom "notes" "kept")
)
