;; expect: fix main=1107
(module
  (type $base (struct (field i32)))
  (type $more (struct (field i32) (field i32)))
  (global $base (rtt 0 $base) (rtt.canon $base))
  (global $more (rtt 1 $more) (rtt.sub $more (global.get $base)))
  (func $folded (param $v (ref null $base)) (result i32)
    (struct.get $more 1
      (block $yes (result (ref $more))
        (br_on_cast $yes (local.get $v) (global.get $more))
        (return (i32.const 100)))))
  (func $flat (param $v anyref) (result i32)
    block $no (result anyref)
      local.get $v
      global.get $base
      br_on_cast_fail $no
      rtt.canon $base
      rtt.sub $more
      ref.test
      return
    end
    global.get $more
    ref.cast ;; lets null through
    ref.is_null)
  (func (export "main") (result i32) (local $m (ref null $more))
    (local.set $m (struct.new_with_rtt $more (i32.const 0) (i32.const 1005) (global.get $more)))
    (i32.add (call $folded (local.get $m)) (call $folded (ref.null $base)))
    (i32.add (call $flat (local.get $m)))
    (i32.add (call $flat (ref.null any)))))
