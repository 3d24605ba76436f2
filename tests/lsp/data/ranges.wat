;; Two lines
;; of cömment.
(module
  (; a block
     comment 🦀 ;)
  (func $f (param $n i32) ;; not a run
    ;; alone
    block $out
      loop
        (; 語 ;) br_if $o‸ut
        nop
      end
    end
    (if (i32.eqz (local.‸get $n))
      (then
        nop
      )
    )
  )
  (func $unclosed
    (drop ‸
      (i32.const 1)
  (memory 1))
