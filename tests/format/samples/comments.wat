

;; The file starts here.
(module

      (type $stack
        (struct (field (mut i32))         ;; position
                (field (ref null $stack)) ;; the rest, which is
                                          ;; null at the bottom
                (field i64)))             ;; the value
  (global $a i32 (i32.const 1)) ;; not aligned by the author,
  (global $longer i32 (i32.const 2))    ;; and so not aligned here



  (func $f
    (param $x i32) ;; the first
    (param $y i32) ;; the second
    (result i32)
    (local $plain i32)
    (local $explained i32) ;; is not joined to the line above
    (drop (i32.add (local.get $x) (local.get $y))) ;; A trailing comment may be as long as it likes, and the code stays whole.
    (drop (i32.add (local.get $x) (local.get $y) ;; So it does before the parentheses.
    ))
    (drop (i32.add
      (local.get $x)
      (local.get $y) ;; This one is about one operand.
    ))
    (if
      ;;@ source.c:4:7
      (local.get $x) (then
      ;; nothing yet
      ))
    block
    (; leads ;) nop (; trails ;)
         (; stands alone ;)
    (; leads the end ;) end
    (; two
       lines ;)
    i32.const 0 (; A block comment is a remark too, and does not push the immediate down to a line of its own. ;)

  )
)

;; The file ends here.


