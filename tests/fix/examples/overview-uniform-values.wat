;; expect: fix main=11
;; Polymorphism through `anyref`, unboxed scalars, and casts back down.
(module
  (type $both (struct anyref anyref))
  (type $coin (struct i32))
  (type $choose (func (param (ref $both)) (result anyref)))
  (func $right (param $b (ref $both)) (result anyref) (struct.get $both 1 (get_local $b)))
  (func $sum (param $small (ref $both)) (param $coins (ref $both)) (param $f (ref $choose)) (result i32)
    (i32.add
      (i31.get_u (ref.cast (call_ref (local.get $small) (local.get $f)) (rtt.get i31ref)))
      (struct.get $coin 0 (ref.cast (call_ref (local.get $coins) (local.get $f)) (rtt.get (ref $coin))))))
  (func (export "main") (result i32)
    (call $sum
      (struct.new $both (i31.new (i32.const 0)) (i31.new (i32.const 1)))
      (struct.new $both (ref.null any) (struct.new $coin (i32.const 10)))
      (ref.func $right))))
