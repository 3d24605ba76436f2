;; expect: error 3,4 says U+00A0; f32
(module
  (func $a (result i32)
    (f32.const 1)))
