//! `wgc check`

use std::path::PathBuf;

use super::host::{DialectName, Runner, Step, collect_inputs};
use crate::driver::{Options, check};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files, folders to search for `.wat` files, or `-` for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let inputs = collect_inputs(&args.paths, &["wat"], &mut runner.log);
    runner.each(inputs, |job| {
        let options = Options { dialect: args.dialect.into(), ..job.options() };
        let text = job.read_text()?.text;
        job.report(&text, check(&text, &options));
        Ok(())
    })
}
