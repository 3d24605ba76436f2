(module
  (type $unary (func (param i32) (result i32)))
  (import "host" "log" (func $log (param i32)))
  (import "env" "square" (func $square (type $unary)))
  (import "env" "throw_other" (func $throw_other))
  (import "env" "memory" (memory 1))
  (import "env" "wide" (global $wide (mut i64)))
  (import "env" "objects" (table $objects 0 externref))
  (import "env" "__indirect_function_table" (table $pointers 0 funcref))
  (import "env" "other" (tag $other (param f64)))
  (global $counter (export "counter") (mut i32) (i32.const 0))
  (global $step i32 (i32.const 2))
  (table $handlers (export "handlers") 1 funcref)
  (table $spare 1 funcref)
  (tag $failure (export "failure") (param i32))
  (elem declare func $step $square)

  ;; first.wat has a local function of this name too.
  (func $step (type $unary)
    (i32.add (local.get 0) (global.get $step)))

  (func (export "sum") (param $next i32) (param $count i32) (result i32)
    (i32.const 0)
    (loop $more (param i32) (result i32)
      (i32.add (call $square (i32.load (local.get $next))))
      (local.set $next (i32.add (local.get $next) (i32.const 4)))
      (br_if $more (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  (func (export "apply") (param $pointer i32) (param $x i32) (result i32)
    (call_indirect $pointers (type $unary) (local.get $x) (local.get $pointer)))

  (func (export "count")
    (global.set $counter (call $step (global.get $counter)))
    (call $log (global.get $counter)))

  (func (export "fill_table")
    (table.set $spare (i32.const 0) (ref.func $step))
    (table.copy $handlers $spare (i32.const 0) (i32.const 0) (i32.const 1))
    (drop (table.grow $handlers (ref.func $square) (i32.const 2))))

  (func (export "handle") (export "alias") (param $slot i32) (param $x i32) (result i32)
    (call_indirect $handlers (type $unary) (local.get $x) (local.get $slot)))

  (func (export "guarded") (param $pointer i32) (result i32)
    try (result i32)
      (call_indirect $pointers (type $unary) (i32.const 13) (local.get $pointer))
    catch $failure
    end)

  (func (export "from_first") (result i32)
    try (result f64)
      (call $throw_other)
      (f64.const 0)
    catch $other
    end
    (i32.trunc_f64_s)
    (i32.add (i32.wrap_i64 (global.get $wide)))
    (i32.add (table.size $objects))))
