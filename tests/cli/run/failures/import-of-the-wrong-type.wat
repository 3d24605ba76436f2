;; wgc run
(import "wasi_snapshot_preview1" "fd_close" (func $close (param i64) (result i32)))
(func (export "main"))
