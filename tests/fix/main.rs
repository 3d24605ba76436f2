//! `wgc fix`: what it rewrites, what it leaves, and what it says. `tests/external/fix.rs` runs the
//! results.

#![cfg(feature = "cli")]

mod cases;
mod command_line;
mod eras;
#[path = "../../fuzz/invariants.rs"]
#[allow(dead_code, reason = "the other invariants are about other commands")]
mod invariants;
mod layouts;
mod mutants;
mod outcomes;
#[path = "../support/sandbox.rs"]
mod sandbox;
mod scale;
#[path = "../support/seeds.rs"]
mod seeds;
mod shared;

use wgc::{Fixed, Options};

fn fix(text: &str) -> Fixed {
    wgc::fix(text, &Options::default())
}

/// The binary of a text, once `wasmparser` has found it valid too.
fn binary(text: &str) -> Result<Vec<u8>, String> {
    let assembly = wgc::assemble(text, &Options::default());
    let binary = assembly.map_err(|error| error.to_string())?.binary;
    wasmparser::Validator::new_with_features(wasmparser::WasmFeatures::all())
        .validate_all(&binary)
        .map_err(|error| error.to_string())?;
    Ok(binary)
}

/// Fails with every finding, so that one run shows them all.
#[track_caller]
fn assert_none(failures: impl Iterator<Item = String>) {
    let failures: Vec<String> = failures.collect();
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), failures.join("\n"));
}
