;; wgc run --timeout 0.2
(func $spin (local $i i32)
  (loop $again
    (local.set $i (i32.add (local.get $i) (i32.const 2)))
    (br_if $again (i32.ne (local.get $i) (i32.const 7)))))
(func (export "main")
  (call $spin))
