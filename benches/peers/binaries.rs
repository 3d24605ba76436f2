//! `dis`, `check` and `diff` on binaries, beside `wasmprinter` and `wasmparser`'s validator.

use std::fs;

use crate::compare::compare;
use crate::inputs::Input;
use crate::measure::medians;
use crate::{Bench, Result, child, table};

/// Means are taken over binaries of more megabytes than this.
const LARGE: f64 = 1.0;

pub fn run(bench: &Bench, inputs: &[Input]) -> Result<()> {
    compare(bench, inputs, LARGE, "`wgc dis -o`, and `wasmprinter` to a file", |binary| {
        let ours = bench.wgc("dis").arg(binary).arg("-o").arg(bench.path("wgc.wat"));
        Ok([ours, child::process(child::PRINT_TO_FILE)?.arg(binary).arg(bench.path("peer.wat"))])
    })?;
    compare(bench, inputs, LARGE, "`wgc dis`, and `wasmprinter` to a stream", |binary| {
        Ok([bench.wgc("dis"), child::process(child::PRINT_TO_STREAM)?].map(|it| it.arg(binary)))
    })?;
    compare(bench, inputs, LARGE, "`wgc check` on a binary, and `wasmparser`", |binary| {
        let ours = bench.wgc("check").arg("--features").arg("all");
        Ok([ours, child::process(child::WASMPARSER)?].map(|process| process.arg(binary)))
    })?;
    let headings = ["`dis --func`", "`diff`, equal", "`diff`, one `nop`"];
    table::start("One function, and comparing", "input", &headings);
    for input in inputs {
        let (path, edited) = (&input.path, bench.path("edited.wasm"));
        let binary = fs::read(path)?;
        fs::write(&edited, with_a_nop(&binary)?)?;
        let processes = [
            bench.wgc("dis").arg(path).arg("--func").arg(last_function(&binary)?.to_string()),
            bench.wgc("diff").arg(path).arg(path),
            bench.wgc("diff").arg(path).arg(edited).exits(1),
        ];
        match medians(processes, bench.runs) {
            Ok(costs) => table::row(&input.label, &costs.map(|cost| cost.to_string())),
            Err(error) => table::row(&input.label, &[error.to_string()]),
        }
    }
    Ok(())
}

pub fn last_function(binary: &[u8]) -> Result<u32> {
    let count = child::validate(binary)?.as_ref().function_count();
    Ok(count.checked_sub(1).ok_or("the module has no function")?)
}

/// The module with one more instruction, before its last `local.get`.
fn with_a_nop(binary: &[u8]) -> Result<Vec<u8>> {
    let mut text = wgc::disassemble(binary, &wgc::DisassembleOptions::default())?;
    text.insert_str(text.rfind("  local.get ").ok_or("the module has no `local.get`")?, " nop");
    Ok(wgc::parse_str(text)?)
}
