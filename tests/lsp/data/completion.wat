(module
  (type $point (sub (struct (field $x f64) (field $"é🦀" f64) (field i8))))
  (type $bytes (array (mut ‸i8)))
  (type $visit (func (param $‸) (‸)))
  (type $more (sub ‸(struct (‸) (field (ref ‸)) (field (ref null $p‸)))))
  (type $open (‸))
  (import "a" "b" (‸))
  (memory $heap 1)
  (table $slots 1 funcref)
  (tag $oops)
  (global $zero i32 (i32.‸))
  (export "語" (global ‸))
  (elem $list declare func ‸)
  (data $text "‸")
  (‸)
  (func $new‸name (‸))
  (func $main (param $p (ref $point)) (param i32) (local $sum f64)
    (; 🦀 ;) (struct.get $point ‸) ;; not ‸here
    (struct.get 0 $‸x (local.get $p))
    (struct.new ‸)
    (array.new_data ‸ $text)
    (array.new_data $bytes ‸)
    (call_ref ‸)
    (call $m‸ain (local.get ‸) (‸))
    (ref.null ‸)
    (ref.cast (‸))
    (i32.const ‸)
    (i32.load ‸)
    (call_indirect ‸(type ‸))
    (block $outer
      (loop $inner
        (if $choice (br_if ‸) (then (block $outer (br ‸))) (‸))
        (try_table $own (catch ‸))
        (try_table $own (catch $oops ‸))))
    block $flat
      br_table $flat ‸
      global.get $zero
      i32.a‸
      throw ‸
    end)
  (func $unclosed (param $last i32)
    (drop (local.get ‸
  (func $at_the_end (param $q (ref $point))
    (block $b
      (struct.set $point ‸
