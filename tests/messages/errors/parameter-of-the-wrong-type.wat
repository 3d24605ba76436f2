;; expect: repair 3 says parameter `$x`; f64
(module
  (func $half (param $x i32) (result f64)
    (f64.div (local.get $x) (f64.const 2)))
  (func (export "f") (result f64)
    (f64.add (call $half (f64.const 1)) (call $half (f64.const 3)))))
