(module
  ;; Each is called, but only by the other.
  (func $even (param $n i32) (result i32) (call $odd (local.get $n))) ;; W0006
  (func $odd (param $n i32) (result i32) (call $even (local.get $n))) ;; W0006

  ;; Only the caller is reported.
  (func $caller (call $callee)) ;; W0006
  (func $callee (call $callee_of_callee))
  (func $callee_of_callee (call $callee))

  (func $ping (export "ping") (call $pong))
  (func $pong (call $ping)))
