;; Only some builds pay for the count.
(@if $count_cells
  (@then (global $cells (export "cells") (mut i32) (i32.const 0))))

(func $cons (export "cons")
  (param $head (ref eq)) (param $tail (ref null $list)) (result (ref $list))
  (@if $count_cells
    (@then (global.set $cells (i32.add (global.get $cells) (i32.const 1)))))
  (struct.new $list (local.get $head) (local.get $tail)))

;; The list of a text's bytes.
(func $explode (export "explode") (param $text (ref $bytes)) (result (ref null $list))
  (local $at i32) (local $list (ref null $list))
  (local.set $at (array.len (local.get $text)))
  (loop $next
    (if (local.get $at)
      (then
        (local.set $at (i32.sub (local.get $at) (i32.const 1)))
        (local.set $list
          (call $cons
            (ref.i31 (array.get_u $bytes (local.get $text) (local.get $at)))
            (local.get $list)))
        (br $next))))
  (local.get $list))
