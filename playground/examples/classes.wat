;; A class is a struct, and a subclass repeats its fields and adds more.
;; Pick two types in the Types tab, or run `main`.
(module
  (import "env" "log" (func $log (param i32)))

  (rec
    (type $count (func (param (ref $animal)) (result i32)))
    (type $animal (sub (struct (field $legs (ref $count))))))
  (type $bird (sub $animal (struct (field $legs (ref $count)))))
  (type $parrot
    (sub final $bird ;; nothing can extend a parrot
      (struct (field $legs (ref $count)) (field $words i32))))
  (type $millipede
    (sub final $animal ;; each ring has four legs
      (struct (field $legs (ref $count)) (field $rings i32))))

  (elem declare func $bird_legs $millipede_legs)

  (func $bird_legs (type $count)
    (i32.const 2))

  ;; A method gets an `$animal`, and casts it down to reach its own fields.
  (func $millipede_legs (type $count)
    (i32.mul
      (i32.const 4)
      (struct.get $millipede $rings ;; which an `$animal` lacks
        (ref.cast (ref $millipede) (local.get 0)))))

  ;; A virtual call: each object holds its own method.
  (func $show (param $it (ref $animal))
    (call $log
      (call_ref $count
        (local.get $it) ;; the method's argument
        (struct.get $animal $legs (local.get $it)))))

  (func (export "main")
    (call $show (struct.new $parrot (ref.func $bird_legs) (i32.const 50)))
    (call $show ;; prints 100
      (struct.new $millipede (ref.func $millipede_legs) (i32.const 25))))

  ;; A bird with a millipede's method: the cast traps.
  (func (export "confused")
    (call $show (struct.new $bird (ref.func $millipede_legs)))))
