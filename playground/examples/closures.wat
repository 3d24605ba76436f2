;; A closure is a struct that holds its code and the variables that it
;; captured. Callers know only `$closure`; the code casts to its own kind.
(module
  (import "env" "log" (func $log (param i32)))

  (rec
    (type $code (func (param (ref $closure)) (result i32)))
    (type $closure (sub (struct (field $code (ref $code))))))
  (type $counter
    (sub final $closure ;; it captures `$n`
      (struct (field $code (ref $code)) (field $n (mut i32)))))

  (elem declare func $next)

  ;; () => ++n
  (func $next (type $code)
    (local $self (ref $counter))
    (local.set $self (ref.cast (ref $counter) (local.get 0)))
    (struct.set $counter $n
      (local.get $self)
      (i32.add (struct.get $counter $n (local.get $self)) (i32.const 1)))
    (struct.get $counter $n (local.get $self)))

  (func $make_counter (param $start i32) (result (ref $closure))
    (struct.new $counter (ref.func $next) (local.get $start)))

  (func $apply (param $f (ref $closure)) (result i32)
    (call_ref $code
      (local.get $f) ;; the code gets its own closure
      (struct.get $closure $code (local.get $f))))

  ;; Two counters share their code, and each keeps its own `$n`.
  (func (export "main") (param $start i32) (result i32)
    (local $a (ref $closure)) (local $b (ref $closure))
    (local.set $a (call $make_counter (local.get $start)))
    (local.set $b (call $make_counter (i32.const 100)))
    (call $log (call $apply (local.get $a)))
    (call $log (call $apply (local.get $b)))
    (call $log (call $apply (local.get $a)))
    (call $apply (local.get $a))))
