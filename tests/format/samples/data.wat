(module (memory $m 1)
(data (memory $m) (offset (i32.const 0)) "short"
"pieces")
(data (i32.const 16) "A string that fits on a line of its own, though not beside the offset, moves down.")
(data (i32.const 128) "A string that would not fit on any line stays where it is, because a string is never split in two.")
(data (i32.const 256)
"\00\01\02\03\04\05\06\07" "\08\09\0a\0b\0c\0d\0e\0f"
"\10\11\12\13\14\15\16\17" "\18\19\1a\1b\1c\1d\1e\1f"
"\20\21\22\23\24\25\26\27" "\28\29\2a\2b\2c\2d\2e\2f")
(data $wide "日本語の文字は二桁の幅を占めるので、" "この行は文字の数よりもずっと長くなり、" "折り返されます。")
(type $bytes (array i8))
(global (ref $bytes) (array.new_fixed $bytes 8
(i32.const 0) (i32.const 1) (i32.const 2) (i32.const 3)
(i32.const 4) (i32.const 5) (i32.add (i32.const 3) (i32.const 3)) (i32.const 7)))
(@custom "notes" (after data) "hello"))
