;; expect: repair 7 says never closed
(func (export "f") (param $n i32)
  (block $exit
  (loop $again
    (block $skip
      (br_if $skip (local.get $n))
      (br $exit)
    (br $again))
  ))
