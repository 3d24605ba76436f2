//! Extreme input ends in a verdict and a bounded message, within 2 GiB of address space.

use std::fs::File;

use crate::sandbox::{Run, Sandbox};

const MAX_OUTPUT: usize = 200_000;

fn capped(dir: &Sandbox, arguments: &str) -> Run {
    // Each thread reserves address space, so their number must not depend on the machine.
    dir.shell(&format!("ulimit -v {}; RAYON_NUM_THREADS=2 exec $WGC {arguments}", 2 << 20))
}

/// Asserts the exit status of the commands that read a module, and that of `fmt`.
#[track_caller]
fn survives(text: &str, module_status: i32, format_status: i32) {
    let dir = Sandbox::with(&[("a.wat", text)]);
    for (command, status) in [
        ("asm", module_status),
        ("check --message-format json", module_status),
        ("fix --check", module_status),
        ("fmt", format_status),
    ] {
        let run = capped(&dir, &format!("{command} a.wat")).exits(status);
        let printed = run.stdout().len() + run.stderr().len();
        assert!(printed < MAX_OUTPUT, "{command} printed {printed} bytes");
    }
}

fn nested(depth: usize) -> String {
    let (open, close) = ("(i32.eqz ".repeat(depth), ")".repeat(depth));
    format!("(func (export \"f\") (result i32) {open}(i32.const 0){close})")
}

#[test]
fn five_million_open_parentheses() {
    survives(&"(".repeat(5_000_000), 1, 1);
}

#[test]
fn a_million_open_comments() {
    survives(&"(;".repeat(1_000_000), 1, 1);
}

#[test]
fn fifty_thousand_levels_work_in_every_command() {
    let blocks = format!("(func {}{})", "(block ".repeat(50_000), ")".repeat(50_000));
    for text in [nested(50_000), blocks] {
        survives(&text, 0, 0);
        let dir = Sandbox::with(&[("a.wat", &text)]);
        for command in [
            "asm a.wat",
            "types a.wat",
            "fmt --unfold a.wat",
            "dis --fold a.wasm -o b.wat",
            "diff a.wat b.wat",
        ] {
            capped(&dir, command).exits(0);
        }
        assert!(dir.bytes("b.wat").len() < 20 * text.len());
    }
}

#[test]
fn two_million_nested_operands_are_refused() {
    survives(&nested(2_000_000), 1, 1);
}

#[test]
fn a_float_of_a_million_digits() {
    survives(&format!("(global f64 (f64.const 0.{}))", "3".repeat(1_000_000)), 0, 0);
}

#[test]
fn two_hundred_thousand_errors_on_one_line() {
    survives(&format!("(func {})", "(call $missing) (;é;) ".repeat(200_000)), 1, 0);
    survives(&format!("(func {})", "drop ".repeat(200_000)), 1, 0);
    survives(&format!("(func {})", "nop é ".repeat(200_000)), 1, 1);
}

#[test]
fn an_array_of_four_billion_operands() {
    let module =
        |before| format!("(type (array i8)) (func {before} (drop (array.new_fixed 0 4000000000)))");
    survives(&module(""), 1, 0);
    survives(&module("(unreachable)"), 0, 0);
}

#[test]
fn a_file_of_four_gibibytes_is_refused_unread() {
    let dir = Sandbox::new();
    File::create(dir.path("a.wat")).unwrap().set_len(4 << 30).unwrap();
    for arguments in ["asm a.wat", "check .", "fmt a.wat", "asm - <a.wat"] {
        capped(&dir, arguments).exits(1).says("E0003").says("4 GiB");
    }
}
