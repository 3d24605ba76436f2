(func $stacked_by_the_author
    (param $n i32) (result i32)
    block $default
    block $two ;; a comment does not matter
    block $one
    block $zero
        (br_table $zero $one $two
            $default
            (local.get $n))
    end $zero
        (return (i32.const 10))
    end $one
        local.get $n
        if
            (return (i32.const 20))
        end
    end $two
        (return (i32.const 30))
    end $default
    i32.const 0)

(func $not_indented_at_all
    block
        block
            block
                nop
            end
        end
    end)

(func $flat_with_cases_in_the_same_column
    (param $n i32)
    block $two
        block $one
            block $zero
                local.get $n
                br_table $zero $one $two
            end ;; zero
            return
        end     ;; one
        return
    end)

(func $folded
    (param $n i32) (result i32)
    (block $default
        (block $two ;; a comment does not matter
            (block $one
                (block $zero
                    (br_table $zero $one
                        $two $default
                        (local.get $n))) ;; zero
                (return (i32.const 10))) (; one ;)
            (if (local.get $n)
                (then
                    (return
                        (i32.const 20)))))
        (return (i32.const 30)))
    (i32.const 0))

(func $blocks_on_shared_lines
    (param $n i32) (result i32)
    (block $default
        (block $two
            (block $one
                (block $zero
                    (br_table $zero $one
                        $two $default
                        (local.get $n)))
                (return (i32.const 10)))
            (return (i32.const 20))) ;; about the twenty
        (return (i32.const 30)))
    (i32.const 0))

(func $nested_by_the_author
    (param $n i32) (result i32)
    (block $default
        (block $one
            (block $zero
                (br_table $zero $one
                    $default
                    (local.get $n))) ;; zero
            (return (i32.const 10)))
        (return (i32.const 20))) ;; default
    (i32.const 0))

(func $all_on_one_line
    (block
        (block
            (block
                (br_table 0 1 2
                    (i32.const 0))))))
(module
    (table 64 funcref)
    (elem $grid (i32.const 0) func $nop
        $add $sub $load $store $halt)
    (elem $groups (i32.const 8)
        ;; arithmetic
        $add $sub
        ;; the rest
        $nop $load $store $halt)
    (elem $under_the_head (i32.const 16)
        $nop $add $sub $load $store
        $halt)
    (elem $labelled (i32.const 24)
        funcref
        (; 0 ;) (ref.func $nop)
        (ref.func $add)
        (; 2 ;) (ref.func $sub)
        (ref.null func))
    (elem $wider_than_the_page
        (i32.const 32) $store $store
        $store $store $store $store
        $store $store $store $store
        $store $store $store
        $store (; 0 ;) $store $store
        $store $store $store $store
        $store $store $store $store
        $store $store $store
        $store (; 1 ;))
    (elem $only_wrapped (i32.const 0)
        $nop $add $sub $load $store
        $halt)
    (elem $a_short_list (i32.const 0)
        $nop $add)
    (func $nop)
    (func $add)
    (func $sub)
    (func $load)
    (func $store)
    (func $halt (param $n i32)
        (block
            (block
                (br_table 0 0 0 ;; small
                    1 ;; the others
                    (local.get $n)))
            local.get $n
            br_table 0 1 0 1 1 0 1 0)))
(func $pick (param $k i32) (result i32)
    (block $other
        (block $two
            (block $one
                (block $zero
                    (br_table $zero $one
                        $two $other
                        (local.get $k))) ;; case 0
                (return (i32.const 10))) ;; case 1
            (return (i32.const 11))) ;; case 2
        (return (i32.const 12))) ;; default
    (i32.const -1))
(func $pick (param $k i32)
    (block $b
        (block $a
            (br_table $a ;; first
                $b ;; second
                (local.get $k)))))
(elem (i32.const 0) $op_00 $op_01 $op_02
    $op_03 $op_04 $op_05 $op_06
    $op_07 (; row 0 ;) $op_10 $op_11
    $op_12 $op_13 $op_14 $op_15 $op_16
    $op_17 (; row 1 ;) $op_20 $op_21
    $op_22 $op_23 $op_24 $op_25 $op_26
    $op_27 (; row 2 ;))
