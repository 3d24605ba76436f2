//! A trap points at its line of text.

use libtest_mimic::Trial;

use crate::sandbox::Sandbox;
use crate::wasmtime::{call_main, with_wasmtime};

pub fn trials() -> Vec<Trial> {
    vec![
        with_wasmtime("debug_info::a_trap_shows_its_lines", a_trap_shows_its_lines),
        with_wasmtime("debug_info::a_trap_shows_binaryens_places", a_trap_shows_binaryens_places),
    ]
}

/// Folded code that traps, called by flat code.
const DIVISION: &str = r#"(module
  (func $unused (result i32) (i32.const 1))

  (func $divide (param $by i32) (result i32)
    (local $spare i64)
    (i32.add
      (i32.const 1)
      (i32.div_u
        (i32.const 42)
        (local.get $by))))

  (func (export "main") (result i32)
    block (result i32)
      i32.const 0
      call $divide
    end))
"#;

/// The `file:line:column` of each frame, innermost first, when `main` of `text` traps.
fn backtrace(text: &str) -> Vec<String> {
    let sandbox = Sandbox::with(&[("trap.wat", text)]);
    sandbox.run("asm -g trap.wat").exits(0);
    let answer = call_main(&[sandbox.bytes("trap.wasm")]).remove(0);
    assert!(answer.contains("integer divide by zero"), "{answer}");
    let places = answer.lines().filter_map(|line| line.trim().strip_prefix("at "));
    let places = Vec::from_iter(places.map(|place| place.trim_start_matches("./").to_owned()));
    // `addr2line` finds the same places from the offsets in Wasmtime's trace.
    let found = sandbox.run_with_stdin("addr2line trap.wasm --message-format json", &answer).json();
    let frames = found.iter().map(|location| &location["frames"][0]);
    let place = |it: &serde_json::Value| {
        Some(format!("{}:{}:{}", it["file"].as_str()?, it["line"], it["column"]))
    };
    assert_eq!(Vec::from_iter(frames.filter_map(place)), places);
    places
}

fn a_trap_shows_its_lines() {
    assert_eq!(backtrace(DIVISION), ["trap.wat:8:7", "trap.wat:15:7"]);
    let windows = format!("\u{feff};; Moved down.\r\n{}", DIVISION.replace('\n', "\r\n"));
    assert_eq!(backtrace(&windows), ["trap.wat:9:7", "trap.wat:16:7"]);
}

/// The comment of an operand is not about the division, nor is either about the next function.
fn a_trap_shows_binaryens_places() {
    let text = DIVISION
        .replace("(i32.div_u", ";;@ src/sum.ml:70:4\n(i32.div_u")
        .replace("(local.get $by)", ";;@ src/other.ml:3:0\n(local.get $by)");
    assert_eq!(backtrace(&text), ["src/sum.ml:70:5", "trap.wat:17:7"]);
}
