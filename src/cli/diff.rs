//! `wgc diff`

use super::driver::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _runner: &mut Runner) -> Step {
    unimplemented!("`wgc diff` is not built yet")
}
