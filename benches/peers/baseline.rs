//! The program beside another build of itself, to show that a change has not slowed it.

use std::path::Path;

use crate::inputs::Input;
use crate::measure::{Process, medians};
use crate::{Bench, table};

const ON_TEXTS: [&[&str]; 3] = [&["asm", "-o", "-"], &["check"], &["fmt", "--check"]];
const ON_BINARIES: [&[&str]; 4] =
    [&["dis"], &["dis", "--func", "0"], &["dis", "--stable"], &["check"]];

pub fn run(bench: &Bench, baseline: &Path, texts: &[Input], binaries: &[Input]) {
    table::start(
        "Beside the baseline",
        "input and command",
        &["`wgc`", "baseline", "time", "memory"],
    );
    for (inputs, commands) in [(texts, &ON_TEXTS[..]), (binaries, &ON_BINARIES[..])] {
        for (input, words) in
            inputs.iter().flat_map(|input| commands.iter().map(move |it| (input, it)))
        {
            let pair = [&bench.wgc, baseline].map(|program| {
                let process = words.iter().fold(Process::new(program), Process::arg);
                // No input is formatted the way `wgc` would format it.
                process.arg("--features=all").arg(&input.path).exits((words[0] == "fmt").into())
            });
            let cells = match medians(pair, bench.runs) {
                Ok([new, old]) => vec![
                    new.to_string(),
                    old.to_string(),
                    table::times(new.milliseconds / old.milliseconds),
                    table::times(new.megabytes / old.megabytes),
                ],
                Err(error) => vec![error.to_string()],
            };
            table::row(&format!("{}, `{}`", input.label, words.join(" ")), &cells);
        }
    }
}
