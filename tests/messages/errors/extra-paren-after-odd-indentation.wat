;; expect: repair 8 says too many
(func (export "f") (param $n i32)
  (if (local.get $n)
    (then
      (nop)))

    (loop $again
      (if (i32.or (i32.eqz (local.get $n)))
                  (local.get $n))
        (then
          (br $again)))))
