//! `wgc link`: beside Binaryen's `wasm-merge`, on one large binary, and on ten times the modules.

use std::fs;
use std::path::{Path, PathBuf};

use crate::inputs::Input;
use crate::measure::{Process, medians};
use crate::{Bench, Result, projects, table};

const COUNT: usize = 1000;

pub fn run(bench: &Bench, binaries: &[Input], folders: &[&Path]) -> Result<()> {
    table::start("Linking", "input", &["`wgc link`", "`wasm-merge`", "speed", "memory"]);
    for folder in folders {
        let modules = files_in(folder, "wasm")?;
        if modules.is_empty() {
            continue;
        }
        let cells = match medians(
            [link(bench, &modules).arg("--export-all"), merge(bench, &modules)],
            bench.runs,
        ) {
            Ok([ours, theirs]) => vec![
                ours.to_string(),
                theirs.to_string(),
                table::times(theirs.milliseconds / ours.milliseconds),
                table::times(ours.megabytes / theirs.megabytes),
            ],
            Err(error) => vec![error.to_string()],
        };
        table::row(&format!("{} modules", modules.len()), &cells);
    }
    for binary in binaries {
        let cost = medians([link(bench, std::slice::from_ref(&binary.path))], bench.runs);
        table::row(
            &binary.label,
            &[cost.map_or_else(|error| error.to_string(), |[cost]| cost.to_string())],
        );
    }

    let counts = [(COUNT / bench.shrink / 10).max(1), COUNT / bench.shrink];
    let [few, many] = counts.map(|count| count.to_string());
    table::start("Linking, growth", "growing in", &[&few, &many, "time", "memory"]);
    let [small, large] = counts.map(|count| {
        let folder = projects::save(bench, &format!("linked{count}"), projects::modules(count))?;
        Result::Ok(link(bench, &files_in(&folder, "wat")?).arg("--export-all"))
    });
    table::row("modules", &table::growth(medians([small?, large?], bench.runs)));
    Ok(())
}

fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut files =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|it| it == extension));
    files.sort();
    Ok(files)
}

fn link(bench: &Bench, modules: &[PathBuf]) -> Process {
    let process = modules.iter().fold(bench.wgc("link"), Process::arg);
    process.arg("--features=all").arg("-o").arg(bench.path("linked.wasm"))
}

/// `wasm-merge` is looked for on the `PATH`. Like `wgc link`, it validates, prunes and keeps names.
fn merge(bench: &Bench, modules: &[PathBuf]) -> Process {
    let named = |process: Process, file: &PathBuf| {
        process.arg(file).arg(file.file_stem().unwrap_or_default())
    };
    let process = modules.iter().fold(Process::new("wasm-merge"), named);
    let flags = ["--all-features", "--debuginfo", "--rename-export-conflicts", "-o"];
    flags.into_iter().fold(process, Process::arg).arg(bench.path("merged.wasm"))
}
