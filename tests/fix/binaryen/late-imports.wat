;; expect: fix
(module
  ;; Starts it all.
  (func $start (call $log (global.get $level)))
  ;; The host's logger.
  (import "env" "log" (func $log (param i32))) ;; takes a level
  (global $level (import "env" "level") i32)
  (start $start))
