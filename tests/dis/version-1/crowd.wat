(module ;; wgc-fmt: off (stable text, version 1)
  (type $type#991086bb (func))
  (global $global#34a8eb24 (mut i32) (i32.const 0))
  (global $global#1a67c134 (mut i32) (i32.const 0))
  (global $global#3f3689da#9 (mut i32) (i32.const 0))
  (global $global#3f3689da#8 (mut i32) (i32.const 0))
  (global $global#3f3689da#7 (mut i32) (i32.const 0))
  (global $global#3f3689da#6 (mut i32) (i32.const 0))
  (global $global#3f3689da#5 (mut i32) (i32.const 0))
  (global $global#3f3689da#4 (mut i32) (i32.const 0))
  (global $global#3f3689da#3 (mut i32) (i32.const 0))
  (global $global#3f3689da#2 (mut i32) (i32.const 0))
  (global $global#3f3689da (mut i32) (i32.const 0))
  (func $func#a692794f
    i32.const 0
    global.set $global#34a8eb24
  )
  (func $func#dbccf3a4
    i32.const 1
    global.set $global#1a67c134
  )
  (func $func#2ef225e6
    i32.const 10
    global.set $global#3f3689da
  )
  (func $func#380d4ae0
    i32.const 2
    global.set $global#3f3689da#9
  )
  (func $func#e2a10d3b
    i32.const 3
    global.set $global#3f3689da#8
  )
  (func $func#57122d1c
    i32.const 4
    global.set $global#3f3689da#7
  )
  (func $func#32a1fb66
    i32.const 5
    global.set $global#3f3689da#6
  )
  (func $func#f8c91ac6
    i32.const 6
    global.set $global#3f3689da#5
  )
  (func $func#b59194a0
    i32.const 7
    global.set $global#3f3689da#4
  )
  (func $func#7d4f033f
    i32.const 8
    global.set $global#3f3689da#3
  )
  (func $func#1408624d
    i32.const 9
    global.set $global#3f3689da#2
  )
)
