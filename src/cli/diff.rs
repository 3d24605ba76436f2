//! `wgc diff`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::ValueHint;
use serde::Serialize;

use super::host::{Input, Runner, Step};
use crate::diagnostics::render::escape;
use crate::tools::diff::{self, Renames, Stat, compare};
use crate::tools::dis::Source;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The old module, text or binary, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    a: PathBuf,
    /// The new one
    #[arg(value_hint = ValueHint::FilePath)]
    b: PathBuf,
    /// List the items that are added, removed and changed, in place of their lines
    #[arg(long)]
    stat: bool,
    /// If the modules differ, show each with its own names and order
    #[arg(long, conflicts_with = "stat")]
    renames: bool,
}

#[derive(Serialize)]
struct StatJson<'a> {
    old: &'a str,
    new: &'a str,
    equal: bool,
    #[serde(flatten)]
    stat: Stat<'a>,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let inputs = [args.a, args.b].map(Input::new);
    if inputs.iter().all(|input| matches!(input, Input::Stdin { .. })) {
        return Err(runner.log.fail("only one of the two modules can come from standard input"));
    }
    let [old_name, new_name] = inputs.each_ref().map(|it| it.path().to_string_lossy().into_owned());
    let [old, new] = inputs.clone().map(|input| {
        runner.one(input, |job| {
            let bytes = job.read_bytes()?;
            job.assemble(bytes)
        })
    });
    let [old, new] =
        diff::Input::read_both(Source::Binary(old?.into()), Source::Binary(new?.into()));
    let old = old.map_err(|error| runner.log.error(inputs[0].path(), error));
    let new = new.map_err(|error| runner.log.error(inputs[1].path(), error));
    // The process is about to end, which frees these sooner than dropping them would.
    let (old, new) = (ManuallyDrop::new(old?), ManuallyDrop::new(new?));
    let mut diff = compare(&old, &new, if args.renames { Renames::Shown } else { Renames::Hidden });
    for (input, warnings) in inputs.into_iter().zip(std::mem::take(&mut diff.warnings)) {
        runner.one(input, |job| {
            job.report("", warnings);
            Ok(())
        })?;
    }
    let equal = diff.is_empty();
    if !equal {
        runner.log.reject();
    }
    if args.stat && runner.log.is_json() {
        let json = StatJson { old: &old_name, new: &new_name, equal, stat: diff.stat() };
        let line = serde_json::to_string(&json).map_err(|error| runner.log.fail(error))?;
        runner.log.print(line + "\n");
    } else if args.stat && !equal {
        runner.log.print(diff.stat().render());
    } else if !equal {
        runner.log.print_diff(format!(
            "--- {}\n+++ {}\n{diff}",
            escape(&old_name),
            escape(&new_name)
        ));
    }
    Ok(())
}
