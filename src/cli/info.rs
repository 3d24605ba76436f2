//! `wgc info`

use std::path::PathBuf;

use clap::ValueHint;

use super::binaries::{self, print_report};
use super::host::{Input, Runner, Step};
use crate::tools::info::Info;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    runner.one(Input::new(args.file), |job| {
        let binary = binaries::read(job)?;
        let (info, warnings) = Info::of(&binary).map_err(|error| job.refuse(error))?;
        job.report("", warnings);
        print_report(job, &info, Info::render)
    })
}
