//! The command line, tested through the real binary.

#![cfg(feature = "cli")]

mod asm;
mod config;
mod contract;
mod encodings;
#[cfg(target_os = "linux")]
mod files;
mod fmt;
#[cfg(target_os = "linux")]
mod hostile;
mod late_imports;
mod link;
mod messages;
mod module_settings;
mod projects;
mod released;
#[cfg(feature = "run")]
mod run;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod scripts;
#[cfg(feature = "run")]
#[path = "../support/seeds.rs"]
mod seeds;
#[cfg(target_os = "linux")]
mod terminal;
mod usage;
mod watch;

/// A valid module as someone left it, and as the formatter leaves it.
const MESSY: &str = "(module   (func $one (export \"één\")\n(result i32)   (i32.const 1)))";
const TIDY: &str = "(module\n  (func $one (export \"één\") (result i32)\n    (i32.const 1)))\n";
/// Well formed, with one type error.
const INVALID: &str = "(module (func (result i32) (i64.const 1)))";
/// Refused by every command, the formatter included.
const MALFORMED: &str = "(module\n  (; never closed\n";
/// Valid, with the warning W0004 in every command.
const WARNED: &str = "(module (data \"\u{202e}\"))";

/// What the `wat` crate makes of `text`.
fn binary_of(text: &str) -> Vec<u8> {
    wat::parse_str(text).unwrap()
}
