;; expect: repair 4 says i64
(module
  (func (export "f") (param $n i32) (result i64)
    (block $out (result i32)
      (if (local.get $n) (then (br $out (i64.const 1))))
      (i64.const 2))))
