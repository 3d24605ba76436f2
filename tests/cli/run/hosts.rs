//! What the host provides, and what it withholds.

use super::with_main;
use crate::sandbox::{Run, Sandbox};

/// A WASI program with these helpers, whose `_start` has the code `body`.
fn wasi_program(body: &str) -> String {
    format!(
        r#"(import "wasi_snapshot_preview1" "fd_read" (func $fd_read (param i32 i32 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "fd_write" (func $fd_write (param i32 i32 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "path_open"
          (func $path_open (param i32 i32 i32 i32 i32 i64 i64 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "args_get" (func $args_get (param i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "environ_get" (func $environ_get (param i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "random_get" (func $random_get (param i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "poll_oneoff" (func $poll (param i32 i32 i32 i32) (result i32)))
        (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))
        (import "env" "print" (func $print (param i32)))
        (memory (export "memory") 1)
        (data (i32.const 32) "log.txt")
        (func $buffer (param $len i32) (result i32)
          (i32.store (i32.const 0) (i32.const 256)) (i32.store (i32.const 4) (local.get $len)) (i32.const 0))
        (func $read (param $len i32)
          (drop (call $fd_read (i32.const 0) (call $buffer (local.get $len)) (i32.const 1) (i32.const 8))))
        (func $write (param $fd i32) (param $len i32)
          (drop (call $fd_write (local.get $fd) (call $buffer (local.get $len)) (i32.const 1) (i32.const 8))))
        ;; Opens log.txt to append to it. Gives the error number, and puts the descriptor at address 16.
        (func $open (result i32)
          (call $path_open (i32.const 3) (i32.const 0) (i32.const 32) (i32.const 7)
            (i32.const 1) (i64.const 64) (i64.const 0) (i32.const 1) (i32.const 16)))
        (func $fail (param $with i32) (unreachable))
        (func $start (export "_start") {body})"#
    )
}

#[test]
fn wasi_reaches_only_what_it_is_given() {
    let sandbox = with_main(&wasi_program(
        "(call $print (call $open))
         (drop (call $environ_get (i32.const 64) (i32.const 256))) (call $write (i32.const 1) (i32.const 8))
         (drop (call $args_get (i32.const 64) (i32.const 256))) (call $write (i32.const 2) (i32.const 12))
         (call $exit (i32.const 130))",
    ));
    let run = |flags: &str| {
        Run::of(sandbox.command(&format!("run a.wat {flags}")).env("KEY", "own")).exits(130)
    };
    assert_eq!(run("").stdout(), "8\n\0\0\0\0\0\0\0\0");
    assert!(!sandbox.path("log.txt").exists());
    assert_eq!(run("--dir . --env KEY -- -v -1").says("a.wat\0-v\0-1\0").stdout(), "0\nKEY=own\0");
    assert!(sandbox.path("log.txt").exists());
    assert_eq!(run("--env KEY=new").stdout(), "8\nKEY=new\0");
}

#[test]
fn finding_the_values_repeats_no_output_and_no_write() {
    let sandbox = with_main(&wasi_program(
        "(call $read (i32.const 4)) (call $write (i32.const 1) (i32.const 4))
         (drop (call $open)) (call $write (i32.load (i32.const 16)) (i32.const 4))
         (drop (call $random_get (i32.const 258) (i32.const 2)))
         (call $print (i32.load (i32.const 256)))
         (call $fail (i32.load (i32.const 256)))",
    ));
    for flags in ["", "--timeout 60"] {
        sandbox.write("log.txt", "");
        let run =
            sandbox.run_with_stdin(&format!("run a.wat --dir . {flags}"), "onceagain").exits(1);
        let number = run.stdout().strip_prefix("once").unwrap().trim_end().to_owned();
        assert!(number.parse::<i32>().is_ok(), "{number}");
        run.says(&format!("in $fail($with: {number})"));
        assert_eq!(sandbox.text("log.txt"), "once");
    }
}

#[test]
fn a_call_that_blocks_times_out() {
    // One subscription to the monotonic clock, for an hour.
    let sandbox = with_main(&wasi_program(
        "(i32.store (i32.const 528) (i32.const 1)) (i64.store (i32.const 536) (i64.const 3_600_000_000_000))
         (drop (call $poll (i32.const 512) (i32.const 1024) (i32.const 1) (i32.const 8)))",
    ));
    sandbox.run("run a.wat --timeout 0.1").exits(1).says("E1004").says("(call $poll");
}

#[test]
fn a_bad_pointer_is_a_trap_at_the_call() {
    let sandbox = with_main(&wasi_program("(drop (call $args_get (i32.const -4) (i32.const -4)))"));
    sandbox.run("run a.wat").exits(1).says("E1001").says("`args_get` was given a bad argument");
}

#[test]
fn each_module_gives_wasi_its_own_memory() {
    let lib = wasi_program(
        "(i32.store (i32.const 256) (i32.const 0x62696c)) (call $write (i32.const 1) (i32.const 3))",
    );
    let app = wasi_program(
        "(i32.store (i32.const 256) (i32.const 0x707061)) (call $lib) (call $write (i32.const 1) (i32.const 3))",
    );
    let sandbox = Sandbox::with(&[
        ("lib.wat", &lib),
        ("a.wat", &format!(r#"(import "lib" "_start" (func $lib)) {app}"#)),
    ]);
    assert_eq!(sandbox.run("run a.wat --with lib.wat").exits(0).stdout(), "libapp");
}

#[test]
fn a_tests_output_is_kept_until_it_fails() {
    let tests = "(func $passes (@test) (call $print (i32.const 111)))
                 (func $fails (@test) (call $print (i32.const 222)) (call $start) (call $print (i32.const 444)) (unreachable))";
    let start = "(i32.store (i32.const 256) (i32.const 0x0a333333)) (call $write (i32.const 2) (i32.const 4))";
    let run = with_main(&(wasi_program(start) + tests))
        .run("test")
        .exits(1)
        .says("its output:\n  222\n  333\n  444\n");
    assert!(!run.stderr().contains("  111"));
}

#[test]
fn strings_spectest_and_unknown_items_are_provided() {
    let text = r#"(import "text" "héllo" (global $hello externref))
        (import "spectest" "global_i32" (global $number i32))
        (import "env" "zero" (global $zero f32))
        (import "env" "memory" (memory 3))
        (import "console" "log_all" (func $log (param externref i32 f32 i32)))
        (import "env" "never_called" (func (result i32)))
        (global $is_ready (mut i32) (i32.const 0))
        (func (export "_initialize") (global.set $is_ready (i32.const 1)))
        (func (export "main") (result i32)
          (call $log (global.get $hello) (global.get $number) (global.get $zero) (memory.size))
          (global.get $is_ready))"#;
    let sandbox = Sandbox::with(&[("a.wat", text), ("wgc.toml", "string-constants = 'text'")]);
    assert_eq!(sandbox.run("run a.wat").exits(0).stdout(), "héllo 666 0 3\n1\n");
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_endless_printing() {
    let sandbox = with_main(
        r#"(import "" "log" (func $log (param i32))) (func (export "main") (loop (call $log (i32.const 1)) (br 0)))"#,
    );
    let run = sandbox.shell("set -o pipefail; $WGC run a.wat | head -1").exits(0);
    assert_eq!((run.stdout(), run.stderr()), ("1\n", ""));
}
