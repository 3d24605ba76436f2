(module $shapes
  (rec
    (type $shape (sub (struct (field $id i32) (field $area (ref $area)))))
    (type $area (func (param (ref $shape)) (result f64))))
  (type $polygon
    (sub final $shape
      (struct
        (field $id i32)
        (field $area (ref $area))
        (field $corners (mut (ref null $points))) ;; clockwise
        (field $closed i8))))

  (import "env" "log" (func $log (param i32)))
  (global $made (mut i32) (i32.const 0))

  ;; Folded code stays folded.
  (func $measure (export "measure") (param $s (ref null $shape)) (result f64)
    (local $sum f64) (local $i i32)
    (if (ref.is_null (local.get $s))
      (then (return (f64.const 0)))
      (else
        (call $log (struct.get $shape $id (local.get $s)))
        (global.set $made (i32.add (global.get $made) (i32.const 1)))))
    (call_ref $area
      (ref.as_non_null (local.get $s))
      (struct.get $shape $area (ref.cast (ref $polygon) (local.get $s)))))

  ;; Flat code stays flat.
  (func $count_down (param $n i32)
    loop $again
      local.get $n
      i32.const 1
      i32.sub
      local.tee $n
      br_if $again
    end))
