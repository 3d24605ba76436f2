;; expect: fix main=1230
(module
  (func (export "main") (result i32) (local $sum i32)
    (if (i32.const 1) (local.set $sum (i32.const 1000)))
    (if $skip (i32.const 1) (br $skip) (unreachable))
    (if (i32.const 0)
      (unreachable) ;; not taken
      (else (local.set $sum (i32.add (local.get $sum) (i32.const 200)))))
    (i32.add
      (local.get $sum)
      (if (result i32) (if_else (result i32) (i32.const 1) (i32.const 0) (i32.const 1))
        (i32.const 4)
        (if (result i32) (i32.const 1) (i32.const 30) (i32.const 5))))))
