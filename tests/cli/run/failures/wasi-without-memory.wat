;; wgc run
(import "wasi_snapshot_preview1" "fd_close" (func $close (param i32) (result i32)))
(func (export "_start")
  (drop (call $close (i32.const 0))))
