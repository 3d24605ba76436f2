(module ;; wgc-fmt: off (stable text, version 1)
  (type $type#c5b0a833 (func (param i64)))
  (type $a (array i8))
  (type $s (struct
    (field $f0 i32)
  ))
  (type $v (func))
  (type $k (cont $v))
  (table $t 1 funcref)
  (memory $m 1)
  (tag $x (type $v))
  (global $g i32 (i32.const 0))
  (elem $e func)
  (func $f (type $v))
  (func $func#d9187932 (type $v)
    (local $l0 i32)
    block $b
      unreachable
      nop
      block (result i32)
      end
      loop (result i32)
      end
      if (result i32)
      else
        nop
      end
      try (result i32)
      catch $x
      catch_all
      end
      try
      delegate $b
      throw $x
      rethrow $b
      throw_ref
      br $b
      br_if $b
      br_table $b 1
      return
      call $f
      call_indirect $t (param i64)
      return_call $f
      return_call_indirect $t (param i64)
      call_ref $a
      return_call_ref $a
      drop
      select
      try_table (catch $x $b) (catch_ref $x $b) (catch_all $b) (catch_all_ref $b)
      end
      local.get $l0
      local.set $l0
      local.tee $l0
      global.get $g
      global.set $g
      table.get $t
      table.set $t
      i32.load $m
      i64.load $m
      f32.load $m
      f64.load $m
      i32.load8_s $m
      i32.load8_u $m
      i32.load16_s $m
      i32.load16_u $m
      i64.load8_s $m
      i64.load8_u $m
      i64.load16_s $m
      i64.load16_u $m
      i64.load32_s $m
      i64.load32_u $m
      i32.store $m
      i64.store $m
      f32.store $m
      f64.store $m
      i32.store8 $m
      i32.store16 $m
      i64.store8 $m
      i64.store16 $m
      i64.store32 $m
      memory.size $m
      memory.grow $m
      i32.const -1
      i64.const -1
      f32.const 1.5
      f64.const -2.5
      i32.eqz
      i32.eq
      i32.ne
      i32.lt_s
      i32.lt_u
      i32.gt_s
      i32.gt_u
      i32.le_s
      i32.le_u
      i32.ge_s
      i32.ge_u
      i64.eqz
      i64.eq
      i64.ne
      i64.lt_s
      i64.lt_u
      i64.gt_s
      i64.gt_u
      i64.le_s
      i64.le_u
      i64.ge_s
      i64.ge_u
      f32.eq
      f32.ne
      f32.lt
      f32.gt
      f32.le
      f32.ge
      f64.eq
      f64.ne
      f64.lt
      f64.gt
      f64.le
      f64.ge
      i32.clz
      i32.ctz
      i32.popcnt
      i32.add
      i32.sub
      i32.mul
      i32.div_s
      i32.div_u
      i32.rem_s
      i32.rem_u
      i32.and
      i32.or
      i32.xor
      i32.shl
      i32.shr_s
      i32.shr_u
      i32.rotl
      i32.rotr
      i64.clz
      i64.ctz
      i64.popcnt
      i64.add
      i64.sub
      i64.mul
      i64.div_s
      i64.div_u
      i64.rem_s
      i64.rem_u
      i64.and
      i64.or
      i64.xor
      i64.shl
      i64.shr_s
      i64.shr_u
      i64.rotl
      i64.rotr
      f32.abs
      f32.neg
      f32.ceil
      f32.floor
      f32.trunc
      f32.nearest
      f32.sqrt
      f32.add
      f32.sub
      f32.mul
      f32.div
      f32.min
      f32.max
      f32.copysign
      f64.abs
      f64.neg
      f64.ceil
      f64.floor
      f64.trunc
      f64.nearest
      f64.sqrt
      f64.add
      f64.sub
      f64.mul
      f64.div
      f64.min
      f64.max
      f64.copysign
      i32.wrap_i64
      i32.trunc_f32_s
      i32.trunc_f32_u
      i32.trunc_f64_s
      i32.trunc_f64_u
      i64.extend_i32_s
      i64.extend_i32_u
      i64.trunc_f32_s
      i64.trunc_f32_u
      i64.trunc_f64_s
      i64.trunc_f64_u
      f32.convert_i32_s
      f32.convert_i32_u
      f32.convert_i64_s
      f32.convert_i64_u
      f32.demote_f64
      f64.convert_i32_s
      f64.convert_i32_u
      f64.convert_i64_s
      f64.convert_i64_u
      f64.promote_f32
      i32.reinterpret_f32
      i64.reinterpret_f64
      f32.reinterpret_i32
      f64.reinterpret_i64
      i32.extend8_s
      i32.extend16_s
      i64.extend8_s
      i64.extend16_s
      i64.extend32_s
      ref.null $s
      ref.is_null
      ref.func $f
      ref.eq
      ref.as_non_null
      br_on_null $b
      br_on_non_null $b
      cont.new $a
      cont.bind $a $a
      suspend $x
      resume $k (on $x $b) (on $x switch)
      resume_throw $k $x
      resume_throw_ref $k (on $x $b) (on $x switch)
      switch $k $x
      struct.new $a
      struct.new_default $a
      struct.get $s $f0
      struct.get_s $s $f0
      struct.get_u $s $f0
      struct.set $s $f0
      array.new $a
      array.new_default $a
      array.new_fixed $a 2
      array.new_data $a $d
      array.new_elem $a $e
      array.get $a
      array.get_s $a
      array.get_u $a
      array.set $a
      array.len
      array.fill $a
      array.copy $a $a
      array.init_data $a $d
      array.init_elem $a $e
      ref.test (ref null $s)
      ref.cast (ref null $s)
      br_on_cast $b anyref (ref $s)
      br_on_cast_fail $b anyref (ref $s)
      any.convert_extern
      extern.convert_any
      ref.i31
      i31.get_s
      i31.get_u
      struct.new_desc $a
      struct.new_default_desc $a
      ref.get_desc $a
      ref.cast_desc_eq (ref null $s)
      br_on_cast_desc_eq $b anyref (ref $s)
      br_on_cast_desc_eq_fail $b anyref (ref $s)
      i32.trunc_sat_f32_s
      i32.trunc_sat_f32_u
      i32.trunc_sat_f64_s
      i32.trunc_sat_f64_u
      i64.trunc_sat_f32_s
      i64.trunc_sat_f32_u
      i64.trunc_sat_f64_s
      i64.trunc_sat_f64_u
      memory.init $m $d
      data.drop $d
      memory.copy $m $m
      memory.fill $m
      table.init $t $e
      elem.drop $e
      table.copy $t $t
      table.grow $t
      table.size $t
      table.fill $t
      memory.discard $m
      i64.add128
      i64.sub128
      i64.mul_wide_s
      i64.mul_wide_u
      v128.load $m
      v128.load8x8_s $m
      v128.load8x8_u $m
      v128.load16x4_s $m
      v128.load16x4_u $m
      v128.load32x2_s $m
      v128.load32x2_u $m
      v128.load8_splat $m
      v128.load16_splat $m
      v128.load32_splat $m
      v128.load64_splat $m
      v128.store $m
      v128.const i32x4 0x00000001 0x00000002 0x00000003 0x00000004
      i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15
      i8x16.swizzle
      i8x16.splat
      i16x8.splat
      i32x4.splat
      i64x2.splat
      f32x4.splat
      f64x2.splat
      i8x16.extract_lane_s 1
      i8x16.extract_lane_u 1
      i8x16.replace_lane 1
      i16x8.extract_lane_s 1
      i16x8.extract_lane_u 1
      i16x8.replace_lane 1
      i32x4.extract_lane 1
      i32x4.replace_lane 1
      i64x2.extract_lane 1
      i64x2.replace_lane 1
      f32x4.extract_lane 1
      f32x4.replace_lane 1
      f64x2.extract_lane 1
      f64x2.replace_lane 1
      i8x16.eq
      i8x16.ne
      i8x16.lt_s
      i8x16.lt_u
      i8x16.gt_s
      i8x16.gt_u
      i8x16.le_s
      i8x16.le_u
      i8x16.ge_s
      i8x16.ge_u
      i16x8.eq
      i16x8.ne
      i16x8.lt_s
      i16x8.lt_u
      i16x8.gt_s
      i16x8.gt_u
      i16x8.le_s
      i16x8.le_u
      i16x8.ge_s
      i16x8.ge_u
      i32x4.eq
      i32x4.ne
      i32x4.lt_s
      i32x4.lt_u
      i32x4.gt_s
      i32x4.gt_u
      i32x4.le_s
      i32x4.le_u
      i32x4.ge_s
      i32x4.ge_u
      f32x4.eq
      f32x4.ne
      f32x4.lt
      f32x4.gt
      f32x4.le
      f32x4.ge
      f64x2.eq
      f64x2.ne
      f64x2.lt
      f64x2.gt
      f64x2.le
      f64x2.ge
      v128.not
      v128.and
      v128.andnot
      v128.or
      v128.xor
      v128.bitselect
      v128.any_true
      v128.load8_lane $m 1
      v128.load16_lane $m align=1 1
      v128.load32_lane $m align=1 1
      v128.load64_lane $m align=1 1
      v128.store8_lane $m 1
      v128.store16_lane $m align=1 1
      v128.store32_lane $m align=1 1
      v128.store64_lane $m align=1 1
      v128.load32_zero $m
      v128.load64_zero $m
      f32x4.demote_f64x2_zero
      f64x2.promote_low_f32x4
      i8x16.abs
      i8x16.neg
      i8x16.popcnt
      i8x16.all_true
      i8x16.bitmask
      i8x16.narrow_i16x8_s
      i8x16.narrow_i16x8_u
      f32x4.ceil
      f32x4.floor
      f32x4.trunc
      f32x4.nearest
      i8x16.shl
      i8x16.shr_s
      i8x16.shr_u
      i8x16.add
      i8x16.add_sat_s
      i8x16.add_sat_u
      i8x16.sub
      i8x16.sub_sat_s
      i8x16.sub_sat_u
      f64x2.ceil
      f64x2.floor
      i8x16.min_s
      i8x16.min_u
      i8x16.max_s
      i8x16.max_u
      f64x2.trunc
      i8x16.avgr_u
      i16x8.extadd_pairwise_i8x16_s
      i16x8.extadd_pairwise_i8x16_u
      i32x4.extadd_pairwise_i16x8_s
      i32x4.extadd_pairwise_i16x8_u
      i16x8.abs
      i16x8.neg
      i16x8.q15mulr_sat_s
      i16x8.all_true
      i16x8.bitmask
      i16x8.narrow_i32x4_s
      i16x8.narrow_i32x4_u
      i16x8.extend_low_i8x16_s
      i16x8.extend_high_i8x16_s
      i16x8.extend_low_i8x16_u
      i16x8.extend_high_i8x16_u
      i16x8.shl
      i16x8.shr_s
      i16x8.shr_u
      i16x8.add
      i16x8.add_sat_s
      i16x8.add_sat_u
      i16x8.sub
      i16x8.sub_sat_s
      i16x8.sub_sat_u
      f64x2.nearest
      i16x8.mul
      i16x8.min_s
      i16x8.min_u
      i16x8.max_s
      i16x8.max_u
      i16x8.avgr_u
      i16x8.extmul_low_i8x16_s
      i16x8.extmul_high_i8x16_s
      i16x8.extmul_low_i8x16_u
      i16x8.extmul_high_i8x16_u
      i32x4.abs
      i32x4.neg
      i32x4.all_true
      i32x4.bitmask
      i32x4.extend_low_i16x8_s
      i32x4.extend_high_i16x8_s
      i32x4.extend_low_i16x8_u
      i32x4.extend_high_i16x8_u
      i32x4.shl
      i32x4.shr_s
      i32x4.shr_u
      i32x4.add
      i32x4.sub
      i32x4.mul
      i32x4.min_s
      i32x4.min_u
      i32x4.max_s
      i32x4.max_u
      i32x4.dot_i16x8_s
      i32x4.extmul_low_i16x8_s
      i32x4.extmul_high_i16x8_s
      i32x4.extmul_low_i16x8_u
      i32x4.extmul_high_i16x8_u
      i64x2.abs
      i64x2.neg
      i64x2.all_true
      i64x2.bitmask
      i64x2.extend_low_i32x4_s
      i64x2.extend_high_i32x4_s
      i64x2.extend_low_i32x4_u
      i64x2.extend_high_i32x4_u
      i64x2.shl
      i64x2.shr_s
      i64x2.shr_u
      i64x2.add
      i64x2.sub
      i64x2.mul
      i64x2.eq
      i64x2.ne
      i64x2.lt_s
      i64x2.gt_s
      i64x2.le_s
      i64x2.ge_s
      i64x2.extmul_low_i32x4_s
      i64x2.extmul_high_i32x4_s
      i64x2.extmul_low_i32x4_u
      i64x2.extmul_high_i32x4_u
      f32x4.abs
      f32x4.neg
      f32x4.sqrt
      f32x4.add
      f32x4.sub
      f32x4.mul
      f32x4.div
      f32x4.min
      f32x4.max
      f32x4.pmin
      f32x4.pmax
      f64x2.abs
      f64x2.neg
      f64x2.sqrt
      f64x2.add
      f64x2.sub
      f64x2.mul
      f64x2.div
      f64x2.min
      f64x2.max
      f64x2.pmin
      f64x2.pmax
      i32x4.trunc_sat_f32x4_s
      i32x4.trunc_sat_f32x4_u
      f32x4.convert_i32x4_s
      f32x4.convert_i32x4_u
      i32x4.trunc_sat_f64x2_s_zero
      i32x4.trunc_sat_f64x2_u_zero
      f64x2.convert_low_i32x4_s
      f64x2.convert_low_i32x4_u
      i8x16.relaxed_swizzle
      i32x4.relaxed_trunc_f32x4_s
      i32x4.relaxed_trunc_f32x4_u
      i32x4.relaxed_trunc_f64x2_s_zero
      i32x4.relaxed_trunc_f64x2_u_zero
      f32x4.relaxed_madd
      f32x4.relaxed_nmadd
      f64x2.relaxed_madd
      f64x2.relaxed_nmadd
      i8x16.relaxed_laneselect
      i16x8.relaxed_laneselect
      i32x4.relaxed_laneselect
      i64x2.relaxed_laneselect
      f32x4.relaxed_min
      f32x4.relaxed_max
      f64x2.relaxed_min
      f64x2.relaxed_max
      i16x8.relaxed_q15mulr_s
      i16x8.relaxed_dot_i8x16_i7x16_s
      i32x4.relaxed_dot_i8x16_i7x16_add_s
      memory.atomic.notify $m offset=1
      memory.atomic.wait32 $m offset=1
      memory.atomic.wait64 $m offset=1
      atomic.fence
      pause
      i32.atomic.load $m offset=1
      i64.atomic.load $m offset=1
      i32.atomic.load8_u $m offset=1
      i32.atomic.load16_u $m offset=1
      i64.atomic.load8_u $m offset=1
      i64.atomic.load16_u $m offset=1
      i64.atomic.load32_u $m offset=1
      i32.atomic.store $m offset=1
      i64.atomic.store $m offset=1
      i32.atomic.store8 $m offset=1
      i32.atomic.store16 $m offset=1
      i64.atomic.store8 $m offset=1
      i64.atomic.store16 $m offset=1
      i64.atomic.store32 $m offset=1
      i32.atomic.rmw.add $m acqrel
      i64.atomic.rmw.add $m acqrel
      i32.atomic.rmw8.add_u $m acqrel
      i32.atomic.rmw16.add_u $m acqrel
      i64.atomic.rmw8.add_u $m acqrel
      i64.atomic.rmw16.add_u $m acqrel
      i64.atomic.rmw32.add_u $m acqrel
      i32.atomic.rmw.sub $m acqrel
      i64.atomic.rmw.sub $m acqrel
      i32.atomic.rmw8.sub_u $m acqrel
      i32.atomic.rmw16.sub_u $m acqrel
      i64.atomic.rmw8.sub_u $m acqrel
      i64.atomic.rmw16.sub_u $m acqrel
      i64.atomic.rmw32.sub_u $m acqrel
      i32.atomic.rmw.and $m acqrel
      i64.atomic.rmw.and $m acqrel
      i32.atomic.rmw8.and_u $m acqrel
      i32.atomic.rmw16.and_u $m acqrel
      i64.atomic.rmw8.and_u $m acqrel
      i64.atomic.rmw16.and_u $m acqrel
      i64.atomic.rmw32.and_u $m acqrel
      i32.atomic.rmw.or $m acqrel
      i64.atomic.rmw.or $m acqrel
      i32.atomic.rmw8.or_u $m acqrel
      i32.atomic.rmw16.or_u $m acqrel
      i64.atomic.rmw8.or_u $m acqrel
      i64.atomic.rmw16.or_u $m acqrel
      i64.atomic.rmw32.or_u $m acqrel
      i32.atomic.rmw.xor $m acqrel
      i64.atomic.rmw.xor $m acqrel
      i32.atomic.rmw8.xor_u $m acqrel
      i32.atomic.rmw16.xor_u $m acqrel
      i64.atomic.rmw8.xor_u $m acqrel
      i64.atomic.rmw16.xor_u $m acqrel
      i64.atomic.rmw32.xor_u $m acqrel
      i32.atomic.rmw.xchg $m acqrel
      i64.atomic.rmw.xchg $m acqrel
      i32.atomic.rmw8.xchg_u $m acqrel
      i32.atomic.rmw16.xchg_u $m acqrel
      i64.atomic.rmw8.xchg_u $m acqrel
      i64.atomic.rmw16.xchg_u $m acqrel
      i64.atomic.rmw32.xchg_u $m acqrel
      i32.atomic.rmw.cmpxchg $m acqrel
      i64.atomic.rmw.cmpxchg $m acqrel
      i32.atomic.rmw8.cmpxchg_u $m acqrel
      i32.atomic.rmw16.cmpxchg_u $m acqrel
      i64.atomic.rmw8.cmpxchg_u $m acqrel
      i64.atomic.rmw16.cmpxchg_u $m acqrel
      i64.atomic.rmw32.cmpxchg_u $m acqrel
      global.atomic.get seqcst $g
      global.atomic.set seqcst $g
      global.atomic.rmw.add seqcst $g
      global.atomic.rmw.sub seqcst $g
      global.atomic.rmw.and seqcst $g
      global.atomic.rmw.or seqcst $g
      global.atomic.rmw.xor seqcst $g
      global.atomic.rmw.xchg seqcst $g
      global.atomic.rmw.cmpxchg seqcst $g
      table.atomic.get acqrel $t
      table.atomic.set acqrel $t
      table.atomic.rmw.xchg acqrel $t
      table.atomic.rmw.cmpxchg acqrel $t
      struct.atomic.get acqrel $s $f0
      struct.atomic.get_s acqrel $s $f0
      struct.atomic.get_u acqrel $s $f0
      struct.atomic.set acqrel $s $f0
      struct.atomic.rmw.add acqrel $s $f0
      struct.atomic.rmw.sub acqrel $s $f0
      struct.atomic.rmw.and acqrel $s $f0
      struct.atomic.rmw.or acqrel $s $f0
      struct.atomic.rmw.xor acqrel $s $f0
      struct.atomic.rmw.xchg acqrel $s $f0
      struct.atomic.rmw.cmpxchg acqrel $s $f0
      array.atomic.get seqcst $a
      array.atomic.get_s seqcst $a
      array.atomic.get_u seqcst $a
      array.atomic.set seqcst $a
      array.atomic.rmw.add seqcst $a
      array.atomic.rmw.sub seqcst $a
      array.atomic.rmw.and seqcst $a
      array.atomic.rmw.or seqcst $a
      array.atomic.rmw.xor seqcst $a
      array.atomic.rmw.xchg seqcst $a
      array.atomic.rmw.cmpxchg seqcst $a
      ref.i31_shared
      i32.load (type $a) offset=1
      atomic.fence acqrel
      select (result i32)
    end
  )
  (data $d "")
)
