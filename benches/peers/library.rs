//! `wgc::parse_str` beside `wat::parse_str` in this process, with the default allocator.

use std::fs;
use std::hint::black_box;
use std::time::Instant;

use crate::inputs::Input;
use crate::measure::median;
use crate::{Bench, Result, generate, table};

/// A run reads at least this many bytes, so that it lasts long enough to be timed.
const RUN_SIZE: usize = 200_000;

pub fn run(bench: &Bench, inputs: &[Input]) -> Result<()> {
    let headings = ["wgc", "wgc, one thread", "wat", "speed", "speed, one thread"];
    table::start("`parse_str` in one process; neither validates", "input", &headings);
    row(bench, "generated (1 kB)", &generate::program(1));
    for input in inputs {
        row(bench, &input.label, &fs::read_to_string(&input.path)?);
    }
    Ok(())
}

fn row(bench: &Bench, label: &str, text: &str) {
    let tools: [&dyn Fn() -> bool; 3] = [
        &|| black_box(wgc::parse_str(text)).is_ok(),
        &|| black_box(wgc::without_threads(|| wgc::parse_str(text))).is_ok(),
        &|| black_box(wat::parse_str(text)).is_ok(),
    ];
    let calls = RUN_SIZE.div_ceil(text.len().max(1));
    let mut times = [const { Vec::new() }; 3];
    for _ in 0..bench.runs {
        for (tool, times) in tools.iter().zip(&mut times) {
            let start = Instant::now();
            if !(0..calls).all(|_| tool()) {
                return table::row(label, &["failed"]);
            }
            times.push(start.elapsed().as_secs_f64() * 1e3 / calls as f64);
        }
    }
    let times @ [ours, alone, theirs] = times.map(median);
    let speeds = [theirs / ours, theirs / alone].map(table::times);
    table::row(label, &[&times.map(|time| format!("{time:.3} ms"))[..], &speeds].concat());
}
