//! `wgc size`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::ValueHint;
use serde::Serialize;

use super::binaries::{self, print_json, print_report};
use super::host::{Input, Job, Runner, Step};
use crate::tools::items;
use crate::tools::size::{Detail, Grouping, Growth, Largest, Measured, UsePath};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// A later build: list what grew and what shrank from FILE to this
    #[arg(value_hint = ValueHint::FilePath, conflicts_with_all = ["retained", "why"])]
    new: Option<PathBuf>,
    /// How many of the largest items to list: a number, or `all`
    #[arg(long, value_name = "N", default_value = "10", value_parser = binaries::count)]
    top: usize,
    /// Count with each item the items that only it keeps alive
    #[arg(long)]
    retained: bool,
    /// Show what keeps this item alive. An index is a function's, unless it is written as `global:3`
    #[arg(long, value_name = "NAME|INDEX", conflicts_with = "group")]
    why: Option<String>,
    /// Add up the items whose names differ only in their last part, or agree in the first N
    #[arg(long, value_name = "N", require_equals = true)]
    group: Option<Option<NonZeroUsize>>,
}

#[derive(Serialize)]
struct GrowthJson<'a> {
    old: &'a str,
    new: &'a str,
    #[serde(flatten)]
    growth: Growth<'a>,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let grouping = args.group.map(|parts| match parts {
        Some(count) => Grouping::FirstParts(count.get()),
        None => Grouping::AllButLastPart,
    });
    if let Some(new) = args.new {
        return compare([args.file, new], args.top, grouping, runner);
    }
    let detail = if args.retained || args.why.is_some() { Detail::Uses } else { Detail::Sizes };
    runner.one(Input::new(args.file), |job| {
        let measured = measure(job, detail)?;
        let Some(wanted) = &args.why else {
            let largest = Largest::new(&measured, args.top, grouping);
            return print_report(job, &largest, Largest::render);
        };
        let item = items::find(&measured.module, wanted).map_err(|why| job.log.fail(why))?;
        print_report(job, &UsePath::new(&measured, item), |path| path.render(args.top))
    })
}

fn measure(job: &mut Job, detail: Detail) -> Step<Measured> {
    let binary = binaries::read(job)?;
    let measured = Measured::new(&binary, detail).map_err(|error| job.refuse(error))?;
    job.report("", measured.warnings());
    Ok(measured)
}

fn compare(
    paths: [PathBuf; 2],
    top: usize,
    grouping: Option<Grouping>,
    runner: &mut Runner,
) -> Step {
    let inputs = binaries::two_inputs(paths, &mut runner.log)?;
    let [old, new] = inputs.clone().map(|it| runner.one(it, |job| measure(job, Detail::Sizes)));
    let (old, new) = (old?, new?);
    let growth = Growth::new([&old, &new], top, grouping);
    if runner.log.is_json() {
        let [old, new] = inputs.each_ref().map(|input| input.path().to_string_lossy());
        return print_json(&mut runner.log, &GrowthJson { old: &old, new: &new, growth });
    }
    runner.log.print(growth.render());
    Ok(())
}
