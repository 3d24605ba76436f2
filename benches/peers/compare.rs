//! `wgc` beside the `wat` crate and `wat_formatter`.

use std::path::Path;
use std::{fs, iter};

use crate::inputs::Input;
use crate::measure::{Cost, Process, medians};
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
    let mut headings =
        vec!["wgc", "wgc, one thread", "peer", "speed", "speed, one thread", "memory"];
    headings
        .extend(bench.baseline.iter().flat_map(|_| ["baseline: speed", "on one thread", "memory"]));
    table::start(title, "input", &headings);
    let mut large = Vec::new();
    for input in inputs {
        match costs_and_ratios(bench, pair(&input.path)?) {
            Ok((costs, ratios)) => {
                let cells = costs.iter().map(Cost::to_string);
                let cells = cells.chain(ratios.iter().copied().map(table::times));
                table::row(&input.label, &Vec::from_iter(cells));
                large.extend((input.megabytes > least).then_some(ratios));
            }
            Err(error) => table::row(&input.label, &[error.to_string()]),
        }
    }
    if let Some(first) = large.first() {
        let product = |column: usize| large.iter().map(|ratios| ratios[column]).product::<f64>();
        let means = (0..first.len()).map(|column| product(column).powf(1.0 / large.len() as f64));
        let cells = iter::repeat_n(String::new(), 3).chain(means.map(table::times));
        let label = format!("geometric mean of {} over {least} MB", large.len());
        table::row(&label, &Vec::from_iter(cells));
    }
    Ok(())
}

/// The costs of ours, of ours on one thread and of the peer. The ratios are the two speeds and the
/// memory, and then those of the baseline if there is one.
fn costs_and_ratios(bench: &Bench, [ours, theirs]: [Process; 2]) -> Result<([Cost; 3], Vec<f64>)> {
    let ratios = |[ours, alone, theirs]: [Cost; 3]| {
        let speed = |cost: Cost| theirs.milliseconds / cost.milliseconds;
        [speed(ours), speed(alone), ours.megabytes / theirs.megabytes]
    };
    let Some(baseline) = &bench.baseline else {
        let costs = medians([ours.clone(), ours.one_thread(), theirs], bench.runs)?;
        return Ok((costs, ratios(costs).into()));
    };
    let other = ours.clone().with_program(baseline);
    let all = [ours.clone(), ours.one_thread(), other.clone(), other.one_thread(), theirs];
    let [ours, alone, other, other_alone, theirs] = medians(all, bench.runs)?;
    let costs = [ours, alone, theirs];
    Ok((costs, [ratios(costs), ratios([other, other_alone, theirs])].concat()))
}
