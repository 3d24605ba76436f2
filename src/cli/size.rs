//! `wgc size`

use std::path::PathBuf;

use clap::ValueHint;
use serde::Serialize;

use super::host::{Input, Runner, Step};
use crate::tools::size::Sizes;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// How many of the largest functions to list
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
}

#[derive(Serialize)]
struct Json<'a> {
    file: &'a str,
    #[serde(flatten)]
    sizes: &'a Sizes,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    runner.one(Input::new(args.file), |job| {
        let binary = job.read_binary()?;
        let sizes = Sizes::of(&binary, args.top).map_err(|error| job.refuse(error))?;
        if job.log.is_json() {
            let json = Json { file: &job.input.path().to_string_lossy(), sizes: &sizes };
            let line = serde_json::to_string(&json).map_err(|error| job.log.fail(error))?;
            job.log.print(line + "\n");
        } else {
            job.log.print(sizes.render());
        }
        Ok(())
    })
}
