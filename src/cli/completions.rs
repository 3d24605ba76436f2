//! `wgc completions`

use clap_complete::Shell;

use super::host::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::definition(), "wgc", &mut script);
    runner.log.print_bytes(script);
    Ok(())
}
