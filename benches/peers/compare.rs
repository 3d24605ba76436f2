//! `wgc` beside the `wat` crate and `wat_formatter`.

use std::fs;
use std::path::Path;

use crate::inputs::Input;
use crate::measure::{Process, medians};
use crate::{Bench, Result, child, generate, table};

/// Means are taken over inputs of more megabytes than this.
const LARGE: f64 = 10.0;
/// Start-up is short and noisy, so it gets this many times the runs.
const STARTUP_RUNS: usize = 20;

pub fn asm(bench: &Bench, inputs: &[Input]) -> Result<()> {
    compare(bench, inputs, LARGE, "`wgc asm`, validating, and `wat`, not", |text| {
        assemblers(bench, text)
    })?;
    for input in inputs {
        if medians(assemblers(bench, &input.path)?, 1).is_ok()
            && fs::read(bench.path("wgc.wasm"))? != fs::read(bench.path("wat.wasm"))?
        {
            println!("\n**The two binaries of {} differ.**", input.label);
        }
    }
    Ok(())
}

pub fn fmt(bench: &Bench, inputs: &[Input]) -> Result<()> {
    compare(bench, inputs, LARGE, "`wgc fmt` and `wat_formatter`", |text| formatters(bench, text))
}

pub fn startup(bench: &Bench) -> Result<()> {
    let text = bench.save("small.wat", &generate::program(1))?;
    table::start("A file of 1 kB, start to exit", "command", &["wgc", "peer"]);
    for (name, pair) in [("asm", assemblers(bench, &text)?), ("fmt", formatters(bench, &text)?)] {
        match medians(pair, bench.runs * STARTUP_RUNS) {
            Ok(costs) => {
                table::row(name, &costs.map(|cost| format!("{:.2} ms", cost.milliseconds)))
            }
            Err(error) => table::row(name, &[error.to_string()]),
        }
    }
    Ok(())
}

fn assemblers(bench: &Bench, text: &Path) -> Result<[Process; 2]> {
    Ok([
        bench.wgc("asm").arg(text).arg("-o").arg(bench.path("wgc.wasm")),
        child::process(child::WAT)?.arg(text).arg(bench.path("wat.wasm")),
    ])
}

fn formatters(bench: &Bench, text: &Path) -> Result<[Process; 2]> {
    Ok([bench.wgc("fmt").arg("-"), child::process(child::WAT_FORMATTER)?].map(|p| p.stdin(text)))
}

/// A table of ours against theirs; `pair` gives the two for a file. Means are taken over the inputs
/// of more than `least` megabytes.
pub fn compare(
    bench: &Bench,
    inputs: &[Input],
    least: f64,
    title: &str,
    pair: impl Fn(&Path) -> Result<[Process; 2]>,
) -> Result<()> {
    let headings = ["wgc", "wgc, one thread", "peer", "speed", "speed, one thread", "memory"];
    table::start(title, "input", &headings);
    let mut large = Vec::new();
    for input in inputs {
        let [ours, theirs] = pair(&input.path)?;
        let costs = match medians([ours.clone(), ours.one_thread(), theirs], bench.runs) {
            Ok(costs) => costs,
            Err(error) => {
                table::row(&input.label, &[error.to_string()]);
                continue;
            }
        };
        let [ours, alone, theirs] = costs;
        let ratios = [
            theirs.milliseconds / ours.milliseconds,
            theirs.milliseconds / alone.milliseconds,
            ours.megabytes / theirs.megabytes,
        ];
        let cells = [costs.map(|cost| cost.to_string()), ratios.map(table::times)];
        table::row(&input.label, cells.as_flattened());
        large.extend((input.megabytes > least).then_some(ratios));
    }
    if !large.is_empty() {
        let product = |column: usize| large.iter().map(|ratios| ratios[column]).product::<f64>();
        let means = [0, 1, 2].map(|column| product(column).powf(1.0 / large.len() as f64));
        let cells = [Default::default(), means.map(table::times)];
        table::row(
            &format!("geometric mean of {} over {least} MB", large.len()),
            cells.as_flattened(),
        );
    }
    Ok(())
}
