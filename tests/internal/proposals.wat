;; The instructions that the packaged suite does not use. After `unreachable`, each finds the
;; operands that it needs.
(module
  (type $a (array (mut i64)))
  (type $bytes (array (mut i8)))
  (type $s (struct (field $byte (mut i8)) (field $n (mut i64))))
  (type $long (func (param i32 i64 f32) (result f64)))
  (type $short (func (param f32) (result f64)))
  (type $long_cont (cont $long))
  (type $short_cont (cont $short))
  (type $switching (func (param i32 i64 (ref null $short_cont)) (result f64)))
  (type $switching_cont (cont $switching))
  (tag $error (param i32 f64))
  (tag $yield (param i64) (result f32 i32))
  (tag $switch (result f64))
  (table $t i64 1 (ref null (shared eq)))
  (table $narrow 1 (ref null (shared eq)))
  (memory $m i64 1)
  (memory $small 1)
  (global $g (mut i64) (i64.const 0))

  (func $legacy_exceptions
    unreachable
    try $outer (param i64) (result f32)
      try (param i64) (result f32)
        unreachable
      delegate $outer
    catch $error
      rethrow $outer
    catch_all
      unreachable
    end
    drop)

  (func $stack_switching
    unreachable cont.new $long_cont
    unreachable cont.bind $long_cont $short_cont
    unreachable suspend $yield
    unreachable resume $long_cont (on $switch switch)
    unreachable resume_throw $long_cont $error
    unreachable resume_throw_ref $long_cont
    unreachable switch $switching_cont $switch
    unreachable)

  (func $memories
    unreachable atomic.fence
    unreachable memory.discard $m
    unreachable memory.copy $m $small
    unreachable memory.copy $small $m
    unreachable table.copy $t $narrow
    unreachable i64.load (type $bytes)
    unreachable f32.store (type $bytes)
    unreachable)

  (func $shared_everything
    unreachable pause
    unreachable ref.i31_shared i31.get_s
    unreachable global.atomic.get seqcst $g
    unreachable global.atomic.set seqcst $g
    unreachable global.atomic.rmw.add seqcst $g
    unreachable global.atomic.rmw.sub seqcst $g
    unreachable global.atomic.rmw.and seqcst $g
    unreachable global.atomic.rmw.or seqcst $g
    unreachable global.atomic.rmw.xor seqcst $g
    unreachable global.atomic.rmw.xchg seqcst $g
    unreachable global.atomic.rmw.cmpxchg seqcst $g
    unreachable table.atomic.get seqcst $t
    unreachable table.atomic.set seqcst $t
    unreachable table.atomic.rmw.xchg seqcst $t
    unreachable table.atomic.rmw.cmpxchg seqcst $t
    unreachable struct.atomic.get seqcst $s $n
    unreachable struct.atomic.get_s seqcst $s $byte
    unreachable struct.atomic.get_u seqcst $s $byte
    unreachable struct.atomic.set seqcst $s $n
    unreachable struct.atomic.rmw.add seqcst $s $n
    unreachable struct.atomic.rmw.sub seqcst $s $n
    unreachable struct.atomic.rmw.and seqcst $s $n
    unreachable struct.atomic.rmw.or seqcst $s $n
    unreachable struct.atomic.rmw.xor seqcst $s $n
    unreachable struct.atomic.rmw.xchg seqcst $s $n
    unreachable struct.atomic.rmw.cmpxchg seqcst $s $n
    unreachable array.atomic.get seqcst $a
    unreachable array.atomic.get_s seqcst $bytes
    unreachable array.atomic.get_u seqcst $bytes
    unreachable array.atomic.set seqcst $a
    unreachable array.atomic.rmw.add seqcst $a
    unreachable array.atomic.rmw.sub seqcst $a
    unreachable array.atomic.rmw.and seqcst $a
    unreachable array.atomic.rmw.or seqcst $a
    unreachable array.atomic.rmw.xor seqcst $a
    unreachable array.atomic.rmw.xchg seqcst $a
    unreachable array.atomic.rmw.cmpxchg seqcst $a
    unreachable))
