(module
  (type $point (struct (field $x f64) (field $"y🦀" f64) (field i32)))
  (type $move (func (param $by i32)))
  (global (ref $point) (struct.new $point (f64.const 0) (f64.const 1) (i32.const 2)))
  (func $pair (result i32 i32) (i32.const 1) (i32.const 2))
  (func $three (param $a i32) (param $b i32) (param $c i32))
  (func $folded (param $b i32) (param $f (ref $move))
    (call $three (i32.const 1) (local.get $b) (i32.add (local.get $b) (i32.const 1)))
    (call $three (call $pair) (block (result i32) (i32.const 3)))
    (call_ref $move (if (result i32) (local.get $b) (then (i32.const 1)) (else (i32.const 2))) (local.get $f))
    (return_call $three (unreachable) (i32.const 2) (i32.const 3)))
  (func $half-typed
    (call $three (i32.const 1)))
  (func $flat (param $n i32) (result (ref $point))
    f64.const 1 ;; é
    local.get $n
    if (result f64)
      f64.const 2
    else
      unreachable
      f64.neg
    end
    call $pair
    i32.add
    struct.new $point)
  (func $deep
    call $pair call $pair i64.const 1 return))
