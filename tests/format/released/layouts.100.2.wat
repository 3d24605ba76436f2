(func $stacked_by_the_author (param $n i32) (result i32)
  block $default
  block $two ;; a comment does not matter
  block $one
  block $zero
    (br_table $zero $one $two $default (local.get $n))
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

(func $flat_with_cases_in_the_same_column (param $n i32)
  block $two
    block $one
      block $zero
        local.get $n
        br_table $zero $one $two
      end ;; zero
      return
    end   ;; one
    return
  end)

(func $folded (param $n i32) (result i32)
  (block $default
    (block $two ;; a comment does not matter
      (block $one
        (block $zero
          (br_table $zero $one $two $default (local.get $n))) ;; zero
        (return (i32.const 10))) (; one ;)
      (if (local.get $n)
        (then (return (i32.const 20)))))
    (return (i32.const 30)))
  (i32.const 0))

(func $blocks_on_shared_lines (param $n i32) (result i32)
  (block $default
    (block $two
      (block $one
        (block $zero
          (br_table $zero $one $two $default (local.get $n)))
        (return (i32.const 10)))
      (return (i32.const 20))) ;; about the twenty
    (return (i32.const 30)))
  (i32.const 0))

(func $nested_by_the_author (param $n i32) (result i32)
  (block $default
    (block $one
      (block $zero
        (br_table $zero $one $default (local.get $n))) ;; zero
      (return (i32.const 10)))
    (return (i32.const 20))) ;; default
  (i32.const 0))

(func $all_on_one_line
  (block
    (block
      (block
        (br_table 0 1 2 (i32.const 0))))))
(module
  (table 64 funcref)
  (elem $grid (i32.const 0) func $nop $add $sub $load $store $halt)
  (elem $groups (i32.const 8)
    ;; arithmetic
    $add $sub
    ;; the rest
    $nop $load $store $halt)
  (elem $under_the_head (i32.const 16) $nop $add $sub $load $store $halt)
  (elem $labelled (i32.const 24) funcref
    (; 0 ;) (ref.func $nop) (ref.func $add)
    (; 2 ;) (ref.func $sub) (ref.null func))
  (elem $wider_than_the_page (i32.const 32) $store $store $store $store $store $store $store $store
    $store $store $store $store $store $store (; 0 ;) $store $store $store $store $store $store
    $store $store $store $store $store $store $store $store (; 1 ;))
  (elem $only_wrapped (i32.const 0) $nop $add $sub $load $store $halt)
  (elem $a_short_list (i32.const 0) $nop $add)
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
          (br_table $zero $one $two $other (local.get $k))) ;; case 0
        (return (i32.const 10))) ;; case 1
      (return (i32.const 11))) ;; case 2
    (return (i32.const 12))) ;; default
  (i32.const -1))
(func $pick (param $k i32)
  (block $b
    (block $a
      (br_table $a ;; first
        $b         ;; second
        (local.get $k)))))
(elem (i32.const 0) $op_00 $op_01 $op_02 $op_03 $op_04 $op_05 $op_06 $op_07 (; row 0 ;) $op_10
  $op_11 $op_12 $op_13 $op_14 $op_15 $op_16 $op_17 (; row 1 ;) $op_20 $op_21 $op_22 $op_23 $op_24
  $op_25 $op_26 $op_27 (; row 2 ;))
(func $deep (param $n i32)
  (block $b0
    (block $b1
      (block $b2
        (block $b3
          (block $b4
            (block $b5
              (block $b6
                (block $b7
                  (block $b8
                    (block $b9
                      (block $b10
                        (block $b11
                          (block $b12
                            (block $b13
                              (block $b14
                                (block $b15
                                  (block $b16
                                    (block $b17
                                      (block $b18
                                        (block $b19
                                          (block $b20
                                            (block $b21
                                              (block $b22
                                                (block $b23
                                                  (block $b24
                                                    (block $b25
                                                      (block $b26
                                                        (block $b27
                                                          (block $b28
                                                            (block $b29
                                                              (block $b30
                                                                (block $b31
                                                                (block $b32
                                                                (block $b33
                                                                (block $b34
                                                                (block $b35
                                                                (br_table $b0 $b1 $b2 $b3 $b4 $b5
                                                                $b6 $b7 $b8 $b9 $b10 $b11 $b12 $b13
                                                                $b14 $b15 $b16 $b17 $b18 $b19 $b20
                                                                $b21 $b22 $b23 $b24 $b25 $b26 $b27
                                                                $b28 $b29 $b30 $b31 $b32 $b33 $b34
                                                                $b35
                                                                (local.get $n))) ;; case 0
                                                                (return)) ;; case 1
                                                                (return)) ;; case 2
                                                                (return)) ;; case 3
                                                                (return)) ;; case 4
                                                                (return)))))))))))))))))))))))))))))))))
(func $deep_and_flat
  block
    block
      block
        block
          block
            block
              block
                block
                  block
                    block
                      block
                        block
                          block
                            block
                              block
                                block
                                  block
                                    block
                                      block
                                        block
                                          block
                                            block
                                              block
                                                block
                                                  block
                                                    block
                                                      block
                                                        block
                                                          block
                                                            block
                                                              block
                                                                block
                                                                block
                                                                block
                                                                block
                                                                block
                                                                nop
                                                                end
                                                                end
                                                                end
                                                                end
                                                                end
                                                              end
                                                            end
                                                          end
                                                        end
                                                      end
                                                    end
                                                  end
                                                end
                                              end
                                            end
                                          end
                                        end
                                      end
                                    end
                                  end
                                end
                              end
                            end
                          end
                        end
                      end
                    end
                  end
                end
              end
            end
          end
        end
      end
    end
  end)

;; The file starts here.
(module

  (type $stack
    (struct
      (field (mut i32))         ;; position
      (field (ref null $stack)) ;; the rest, which is
                                ;; null at the bottom
      (field i64)))             ;; the value
  (global $a i32 (i32.const 1)) ;; not aligned by the author,
  (global $longer i32 (i32.const 2)) ;; and so not aligned here

  (func $f
    (param $x i32) ;; the first
    (param $y i32) ;; the second
    (result i32)
    (local $plain i32)
    (local $explained i32) ;; is not joined to the line above
    (drop (i32.add (local.get $x) (local.get $y))) ;; A trailing comment may be as long as it likes, and the code stays whole.
    (drop (i32.add (local.get $x) (local.get $y) ;; So it does before the parentheses.
    ))
    (drop
      (i32.add
        (local.get $x)
        (local.get $y) ;; This one is about one operand.
    ))
    (if
      ;;@ source.c:4:7
      (local.get $x)
      (then
        ;; nothing yet
    ))
    block
      (; leads ;) nop (; trails ;)
      (; stands alone ;)
    (; leads the end ;) end
    (; two
       lines ;)
    i32.const 0 (; A block comment is a remark too, and does not push the immediate down to a line of its own. ;)))

;; The file ends here.

(module
  (memory $m 1)
  (data (memory $m) (offset (i32.const 0)) "short" "pieces")
  (data (i32.const 16)
    "A string that fits on a line of its own, though not beside the offset, moves down.")
  (data (i32.const 128) "A string that would not fit on any line stays where it is, because a string is never split in two.")
  (data (i32.const 256)
    "\00\01\02\03\04\05\06\07" "\08\09\0a\0b\0c\0d\0e\0f"
    "\10\11\12\13\14\15\16\17" "\18\19\1a\1b\1c\1d\1e\1f"
    "\20\21\22\23\24\25\26\27" "\28\29\2a\2b\2c\2d\2e\2f")
  (data $wide
    "日本語の文字は二桁の幅を占めるので、" "この行は文字の数よりもずっと長くなり、"
    "折り返されます。")
  (type $bytes (array i8))
  (global (ref $bytes)
    (array.new_fixed $bytes 8
      (i32.const 0) (i32.const 1) (i32.const 2) (i32.const 3)
      (i32.const 4) (i32.const 5)
      (i32.add (i32.const 3) (i32.const 3))
      (i32.const 7)))
  (@custom "notes" (after data) "hello"))
