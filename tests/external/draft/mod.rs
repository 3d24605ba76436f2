//! The suite of the 2022 GC draft.

mod run;
mod twins;

use std::path::{Path, PathBuf};

use libtest_mimic::Trial;
use wgc::{Dialect, Options};

use crate::corpus::is_valid;
use crate::inputs::{assert_none, files, with_suites};
use crate::script::{self, Verdict};
use crate::{spec, wasmtime};

pub fn trials() -> Vec<Trial> {
    let needing_wasmtime = |trial: Trial| {
        let is_ignored = trial.has_ignored_flag() || wasmtime::is_missing();
        trial.with_ignored_flag(is_ignored)
    };
    vec![
        with_suites("draft::verdicts", verdicts),
        with_suites("draft::encoding_matches_the_twins", twins::all),
        needing_wasmtime(with_suites("draft::runs_in_wasmtime", run::as_dialect)),
        needing_wasmtime(with_suites("draft::runs_after_fix", run::after_fix)),
    ]
}

/// The scripts in text, without their binary twins.
fn scripts(suites: &Path) -> Vec<PathBuf> {
    let mut scripts = files(&suites.join("gc-draft"), &[".wast"]);
    scripts.retain(|path| !path.to_string_lossy().ends_with(".bin.wast"));
    scripts
}

fn options(encoding: Dialect) -> Options {
    let mut options = Options::default();
    options.dialect = Dialect::GcDraft;
    options.encoding = encoding;
    options
}

fn verdicts(suites: &Path) {
    let cases: Vec<_> = scripts(suites).iter().flat_map(|path| script::cases(path)).collect();
    let judge = |case: &script::Case| {
        let text = std::str::from_utf8(&case.source).unwrap();
        match (&case.verdict, wgc::assemble(text, &options(Dialect::Standard))) {
            (Verdict::Valid, Ok(assembly)) if is_valid(&assembly.binary) => Ok(()),
            (Verdict::Valid, Ok(_)) => Err("`wasmparser` refuses our binary".to_owned()),
            (Verdict::Valid, Err(error)) => Err(format!("refused:{error:?}")),
            (verdict, Ok(_)) => Err(format!("accepted, but is {verdict:?}")),
            (Verdict::Invalid(message) | Verdict::Malformed(message), Err(error)) => {
                spec::same_reason(case, message, &error)
            }
        }
    };
    let failures =
        cases.iter().filter_map(|case| Some(format!("{}: {}", case.place, judge(case).err()?)));
    assert_none(&failures.collect::<Vec<_>>());
    let valid = cases.iter().filter(|case| case.verdict == Verdict::Valid).count();
    println!("{valid} valid modules, {} others", cases.len() - valid);
}
