//! Where the time of `wgc asm` goes, as the program itself tells under `WGC_TIMINGS`.

use std::path::Path;
use std::process::Command;

use crate::inputs::Input;
use crate::measure::median;
use crate::{Bench, Result, table};

const PHASES: [&str; 6] = ["Read", "Parse", "Resolve", "Code", "Join", "Write"];

pub fn run(bench: &Bench, inputs: &[Input]) -> Result<()> {
    table::start("The phases of `wgc asm`", "input", &PHASES);
    for input in inputs {
        match (0..bench.runs).map(|_| time(bench, &input.path)).collect::<Result<Vec<_>>>() {
            Ok(runs) => {
                let times: [f64; PHASES.len()] = std::array::from_fn(|phase| {
                    median(runs.iter().map(|run| run[phase]).collect())
                });
                let share = |time: f64| 100.0 * time / times.iter().sum::<f64>();
                let cells = times.map(|time| format!("{time:.1} ms, {:.0}%", share(time)));
                table::row(&input.label, &cells);
            }
            Err(error) => table::row(&input.label, &[format!("failed: {error}")]),
        }
    }
    Ok(())
}

/// The milliseconds of each of [`PHASES`].
fn time(bench: &Bench, text: &Path) -> Result<Vec<f64>> {
    let mut command = Command::new(&bench.wgc);
    command.arg("asm").arg(text).arg("-o").arg(bench.path("wgc.wasm")).env("WGC_TIMINGS", "1");
    let report = String::from_utf8(command.output()?.stderr)?;
    let time = |phase: &str| {
        let figure = report.lines().find_map(|line| line.strip_prefix(phase));
        Ok(figure.ok_or("a phase did not finish")?.trim().parse()?)
    };
    PHASES.into_iter().map(time).collect()
}
