//! `wgc diff`

use std::path::PathBuf;

use clap::ValueHint;

use super::host::{Input, Runner, Step};
use crate::diagnostics::render::escape;
use crate::tools::diff::{Side, compare};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The old module, text or binary, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    a: PathBuf,
    /// The new one
    #[arg(value_hint = ValueHint::FilePath)]
    b: PathBuf,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let inputs = [args.a, args.b].map(Input::new);
    if inputs.iter().all(|input| matches!(input, Input::Stdin { .. })) {
        return Err(runner.log.fail("only one of the two modules can come from standard input"));
    }
    let [old_name, new_name] =
        inputs.each_ref().map(|input| escape(&input.path().to_string_lossy()).into_owned());
    let [old, new] = inputs.map(|input| {
        runner.one(input, |job| Side::read(&job.read_bytes()?).map_err(|error| job.refuse(error)))
    });
    let diff = compare(&old?, &new?);
    if !diff.is_empty() {
        runner.log.print_diff(format!("--- {old_name}\n+++ {new_name}\n{diff}"));
        runner.log.reject();
    }
    Ok(())
}
