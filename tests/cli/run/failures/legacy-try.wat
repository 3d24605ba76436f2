;; wgc run
(import "env" "print" (func $print))
(func (export "main")
  (call $print)
  (try (do (nop)) (catch_all)))
