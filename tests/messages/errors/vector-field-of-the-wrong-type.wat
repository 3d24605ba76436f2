;; expect: error 3,4 says field `$sum` is declared as `v128`; field `$next` is declared as `(ref null $n16)`
(type $n16 (struct))
(type $stats (struct (field $sum v128)))
(type $list (struct (field $next (ref null $n16))))

(func (export "twice") (param $s (ref $stats)) (result i64)
  (drop (i64.eqz (struct.get $stats $sum (local.get $s))))
  (i64.clz (struct.get $stats $sum (local.get $s))))

(func (export "next") (param $l (ref $list)) (result f32)
  (drop (f32.neg (struct.get $list $next (local.get $l))))
  (f32.abs (struct.get $list $next (local.get $l))))
