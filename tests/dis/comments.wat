(module
  (global $base i32 i32.const 1 i32.const 2 i32.add) ;; outside the code
  (memory 1)
  (data (offset global.get $base) "a")
  (tag $oops (param i32))

  (func $pair (result i32 i32) (i32.const 1) (i32.const 2))

  (func $flat (param $n i32) (result i32) ;; about the header
    (local $i i32)
    ;; About the whole statement.
    local.get $i
    i32.const 0x1
    i32.add
    local.set $i

    ;; A heading, though an operand has a comment too.
    local.get $i ;; where
    ;; about the value
    f32.const 0x1p+0 (;=1;)
    f32.store offset=4 ;; store it

    block $done ;; the way out
      local.get $n
      (@metadata.code.branch_hint "\00")
      if ;; not zero
        local.get $n
        br_table $done ;; the first
          $done
      ;; above else
      else ;; zero
        nop
        ;; above end
      end ;; of if
    end $done

    ;;@ main.c:3:9
    local.get $i
    ;;@ main.c:3:2
    return
    ;; The last word.
  )

  (func $folded (param $n i32) (result i32)
    ;; About the whole statement.
    (local.set $n (i32.mul (local.get $n) (i32.const 2)))
    (local.set $n (i32.const 3)) ;; about the set

    (i32.store
      (local.get $n) ;; where
      (; what ;) (i32.const 4)
      ;; after the operands
    )
    (if (result i32) (local.get $n)
      (then ;; nonzero
        (i32.const 5))
      (else (@unknown annotation) (i32.const 6))))

  (func $stack (result i32)
    ;; Two values go to one instruction.
    call $pair
    i32.add
    ;; A statement stands between two operands.
    nop
    i32.const 1
    i32.sub
    ;; Two values go to two instructions.
    call $pair
    drop
    drop
    ;; A block has no place for its parameters.
    block (param i32) (result i32)
    end
    unreachable
    i32.add)

  (func $legacy (result i32)
    try (result i32)
      try
        i32.const 1
        throw $oops
      delegate 0 ;; outward
      i32.const 2
    catch $oops ;; with its payload
      i32.eqz
    catch_all
      i32.const 3
    end
    i32.eqz))
