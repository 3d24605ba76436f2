(module
  (type $units (array (mut i16)))
  (import "wasi_snapshot_preview1" "proc_exit" (func (param i32))) ;; W0021
  (import "wasi_snapshot_preview1" "fd_wirte" (func (param i32 i32 i32 i32) (result i32))) ;; W0020
  (import "wasi_snapshot_preview1" "fd_seek" (func (param i32 i32 i32 i32) (result i32))) ;; W0020
  (import "wasi_snapshot_preview1" "sched_yield" (global i32)) ;; W0020
  (import "wasm:js-string" "length" (func (param externref) (result i32)))
  (import "wasm:js-string" "fromCharCodeArray" (func (param (ref null $units) i32 i32) (result (ref extern))))
  (import "wasm:js-string" "intoCharCodeArray" (func (param externref (ref $units) i32) (result i32))) ;; W0020
  (import "'" "hello" (global (ref extern)))
  (import "'" "world" (global externref))
  (import "'" "again" (global (mut externref))) ;; W0020
  (import "env" "fd_write" (func))
  (memory $heap (export "heap") 1))
