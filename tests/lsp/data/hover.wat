(module
  ;; Anything with an area.
  ;; Größe is in square metres.
  (type $sh‸ape (sub (struct (field $id i32))))
  (type $polygon (sub $shape (struct (field $id i32) (field $corners i8))))
  (type $sq‸uare (sub final $polygon (struct (field $id i32) (field $corners i8) (field $side (mut f64)))))
  (rec
    (type $li‸st (struct (field $next (ref null $node))))
    (type $node (array (mut (ref $list)))))
  (type $visit (func (param eqr‸ef (ref n‸one) (ref ext‸ern))))
  (type $"besüch‸en🦀" (func (param eqref (ref none) (ref extern))))
  (import "env" "log" (func $l‸og (param i32)))
  (memory $h‸eap i64 1 2)
  (table $t‸able 2 funcref)
  (global $c‸ount (mut i32) (i32.const 0))
  (tag $o‸ops (param i32))
  (fu‸nc (export "area") (param $it (ref $square)) (result f64)
    (; 🦀 ;) (f64.m‸ul
      (struct.g‸et $square $si‸de (local.get $i‸t))
      (struct.get $square ‸2 (local.get 0))))
  (func $flat (export "flat") (param $n i32)
    i64.const ‸8
    i32.lo‸ad offset=4
    lo‸op $again (param i32)
      ca‸ll $log
      (br_if $ag‸ain (i32.const 0) (i32.ad (local.get $n)))
      dr‸op
    end
    (drop (ref.te‸st (ref $square) (struct.n‸ew $shape (i32.const 1))))
    (drop (i32x4.a‸dd (v128.const i64x2 0 0) (v128.const i64x2 0 0)))
    (br ‸0)))
