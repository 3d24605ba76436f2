(module
  ;; Each is called, but only by the other.
  (func $even (param $n i32) (result i32) (call $odd (local.get $n))) ;; W0006
  (func $odd (param $n i32) (result i32) (call $even (local.get $n))) ;; W0006

  ;; The others are called, but only from a function that is not.
  (func $caller (call $callee)) ;; W0006
  (func $callee (call $callee_of_callee)) ;; W0006
  (func $callee_of_callee (call $callee)) ;; W0006

  (func $ping (export "ping") (call $pong))
  (func $pong (call $ping)))
