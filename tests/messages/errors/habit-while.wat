;; expect: repair 4 says br_if $done
(module
  (func (export "drain") (param $n i32)
    (while (local.get $n)
      (local.set $n (i32.sub (local.get $n) (i32.const 1))))))
