(module
(table 64 funcref)
(elem $grid (i32.const 0) func
$nop $add $sub
$load $store $halt)
(elem $groups (i32.const 8)
;; arithmetic
$add $sub
;; the rest
$nop $load $store $halt)
(elem $under_the_head (i32.const 16) $nop $add $sub
                                     $load $store $halt)
(elem $labelled (i32.const 24) funcref
(; 0 ;) (ref.func $nop) (ref.func $add)
(; 2 ;) (ref.func $sub) (ref.null func))
(elem $wider_than_the_page (i32.const 32)
$store $store $store $store $store $store $store $store $store $store $store $store $store $store (; 0 ;)
$store $store $store $store $store $store $store $store $store $store $store $store $store $store (; 1 ;))
(elem $only_wrapped (i32.const 0) $nop $add
$sub $load $store
$halt)
(elem $a_short_list (i32.const 0)
$nop
$add)
(func $nop) (func $add) (func $sub) (func $load) (func $store)
(func $halt (param $n i32)
(block (block
(br_table
0 0 0 ;; small
1     ;; the others
(local.get $n)))
local.get $n
br_table
0 1 0 1
1 0 1 0)))
