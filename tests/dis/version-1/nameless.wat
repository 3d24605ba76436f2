(module ;; wgc-fmt: off (stable text, version 1)
  (type $type#bda0ef9d (func (param f64 f64) (result f64)))
  (type $type#8689f47a (func (param f64) (result f64)))
  (type $type#2eb03fdf (func (param i32 i32) (result i32)))
  (type $type#b23197b0 (func (param i32) (result i32 i32)))
  (type $type#a7d16caa (func (param i32)))
  (type $type#56b5735e (func (result i32)))
  (type $type#991086bb (func))
  (type $array#5caf0b57 (array (mut i8)))
  (type $struct#3a48bd38 (shared (struct
    (field $f0 (mut i32))
  )))
  (rec
    (type $struct#da6b48ab (descriptor $struct#0764f074) (struct))
    (type $struct#0764f074 (describes $struct#da6b48ab) (struct))
  )
  (rec
    (type $struct#62db20a4 (sub (struct
      (field $f0 i32)
      (field $f1 (mut (ref null $struct#62db20a4)))
    )))
    (type $struct#6471a131 (sub final $struct#62db20a4 (struct
      (field $f0 i32)
      (field $f1 (mut (ref null $struct#62db20a4)))
      (field $f2 i8)
    )))
  )
  (type $type#6ed01b4d (cont $type#991086bb))
  (type $type#cd316cdc (func (param anyref (ref $type#6ed01b4d)) (result i32)))
  (import "env" "log" (func $env.log (param i32)))
  (import "env" "exact" (func $env.exact (exact (param f64 f64) (result f64))))
  (import "env" "base" (global $env.base i32))
  (import "env" "größe\n" (global $"env.größe\n" (mut i64)))
  (import "math" "sin" (func $math.sin (param f64) (result f64)))
  (import "math" "cos" (func $math.cos (param f64) (result f64)))
  (table $table#3640d4ad 3 8 funcref)
  (table $table#c6381c33 i64 1 (ref func) (ref.func $also))
  (memory $memory 1 2 shared)
  (memory $memory#959e5905 i64 1 (pagesize 1))
  (tag $tag#96fde7d7 (param i32))
  (tag $tag#d649520b)
  (global $global#3f3689da#2 (mut i32) (i32.const 0))
  (global $global#3f3689da (mut i32) (i32.const 0))
  (global $global#36b03e96 (shared mut i32) (i32.const -1))
  (global $global#dca0f13b i32
    global.get $env.base
    i32.const 16
    i32.add
  )
  (export "also" (func $also))
  (export "blocks" (func $also))
  (export "memory" (memory $memory))
  (start $func#b832edab)
  (elem $elem#edf4a863 (table $table#3640d4ad) (i32.const 0) func
    $also
    $env.log
  )
  (elem $elem#cd29e988 declare func
    $func#92d731d4
    $func#b832edab
  )
  (elem $elem#fd8b9651 funcref
    (ref.null func)
    (ref.func $func#b832edab)
  )
  (func $also (param $p0 i32) (param $p1 i32) (result i32)
    (local $l0 i32)
    (local $l1 i64)
    (local $l2 i64)
    block $b0
      loop $b1
        block $b2
          local.get $p0
          br_table $b2 $b1 $b0
        end
        local.get $p1
        (@metadata.code.branch_hint "\01")
        br_if $b0
      end
    end
    local.get $p0
    if
      i32.const 1
      br 1
    end
    i32.const 2
    block (param i32) (result i32 i32)
      i32.const 3
    end
    call $func#062f3311
    select (result i32)
  )
  (func $func#0a9f4ccc (param $p0 anyref) (param $p1 (ref $type#6ed01b4d)) (result i32)
    block $b0 (result (ref $type#6ed01b4d))
      local.get $p1
      resume $type#6ed01b4d (on $tag#d649520b $b0)
      unreachable
    end
    drop
    i32.const 1
    i32.const 2
    array.new_fixed $array#5caf0b57 2
    drop
    ref.null none
    ref.test (ref null (exact $struct#da6b48ab))
    drop
    block $b0 (result (ref $struct#6471a131))
      local.get $p0
      br_on_cast $b0 anyref (ref $struct#6471a131)
      ref.cast (ref $struct#62db20a4)
      struct.get $struct#62db20a4 $f0
      return
    end
    struct.get_u $struct#6471a131 $f2
  )
  (func $func#062f3311 (result i32)
    global.get $global#3f3689da
    global.set $global#3f3689da#2
    i64.const 0
    i64.const 1
    i64.store32 $memory#959e5905 offset=8 align=1
    i32.const 0
    i32.const 1
    i32.const 4
    i32.atomic.load $memory
    memory.copy $memory $memory
    i32.const 0
    i32.const 0
    i32.const 1
    memory.init $memory $data#0c894f2a
    i32.const 0
    i32.const 0
    table.size $table#3640d4ad
    table.init $table#3640d4ad $elem#fd8b9651
    i32.const 1
    i32.const 1
    call_indirect $table#3640d4ad (param i32)
    f64.const 1
    f64.const 2.5
    i32.const 2
    call_indirect $table#3640d4ad (param f64 f64) (result f64)
    drop
    global.atomic.get acqrel $global#36b03e96
  )
  (func $func#15fc01db
    call $func#b84fc620
  )
  (func $func#b832edab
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
  (func $func#92d731d4
    try $b0
      try
        i32.const 1
        throw $tag#96fde7d7
      delegate $b0
      block $b1
        br $b1
      end
    catch $tag#96fde7d7
      call $env.log
    catch_all
      rethrow $b0
    end
    block $b0 (result i32)
      try_table (catch $tag#96fde7d7 $b0) (catch_all 1)
        suspend $tag#d649520b
      end
      return
    end
    drop
  )
  (func $func#b84fc620#2)
  (func $func#b84fc620)
  (data $data#c7c7c341 (memory $memory#959e5905) (i64.const 0) "\01")
  (data $data#0c894f2a
    "A line of the text.\n"
    "Another, with \"quotes\" and \\.\00\00\00"
    "\ff\fe and a tail"
  )
  (@custom "notes" "kept")
)
