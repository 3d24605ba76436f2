(module   (memory 1)
;; wgc-fmt: off (a table)
  (global $a    i32 (i32.const    1))   ;; one


  (global $abcd i64 (i64.const 1000))
        ;; wgc-fmt: on
(func   $f
;; wgc-fmt: off
    block block
      i32.const 1   drop
    end
;; wgc-fmt: on
nop end)
(func $g   (result i32) ;; wgc-fmt: off
     (i32.const   1) ) )
