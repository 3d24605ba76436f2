//! `wgc diff`

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::ValueHint;
use serde::Serialize;

use super::binaries::{self, print_json};
use super::host::{Runner, Step};
use super::name_filter::FilterArgs;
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
    /// List the items that are added, removed, changed and moved, in place of their lines
    #[arg(long)]
    stat: bool,
    /// How many of the largest changes `--stat` lists: a number, or `all`
    #[arg(long, value_name = "N", default_value = "20", value_parser = binaries::count, requires = "stat")]
    top: usize,
    #[command(flatten)]
    filter: FilterArgs,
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
    let inputs = binaries::two_inputs([args.a, args.b], &mut runner.log)?;
    let [old_name, new_name] = inputs.each_ref().map(|it| it.path().to_string_lossy().into_owned());
    let [old, new] = inputs.clone().map(|input| {
        runner.one(input, |job| {
            let bytes = job.read_bytes()?;
            let binary = job.assemble(bytes)?;
            Ok(binaries::without_cut_section(job, binary))
        })
    });
    let [old, new] =
        diff::Input::read_both(Source::Binary(old?.into()), Source::Binary(new?.into()));
    let old = old.map_err(|error| runner.log.error(inputs[0].path(), error));
    let new = new.map_err(|error| runner.log.error(inputs[1].path(), error));
    // The process is about to end, which frees these sooner than dropping them would.
    let (old, new) = (ManuallyDrop::new(old?), ManuallyDrop::new(new?));
    let is_component = |input: &diff::Input| matches!(input, diff::Input::Component { .. });
    if !args.filter.is_empty() && (is_component(&old) || is_component(&new)) {
        return Err(runner.log.fail("a component can only be compared whole"));
    }
    let renames = if args.renames { Renames::Shown } else { Renames::Hidden };
    let mut diff =
        args.filter.apply(&mut runner.log, |filter| compare(&old, &new, renames, filter))?;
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
        print_json(&mut runner.log, &json)?;
    } else if args.stat && !equal {
        runner.log.print(diff.stat().render(args.top));
    } else if !equal {
        runner.log.print_diff(format!(
            "--- {}\n+++ {}\n{diff}",
            escape(&old_name),
            escape(&new_name)
        ));
    }
    Ok(())
}
