//! `wgc fix`

use super::driver::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _runner: &mut Runner) -> Step {
    unimplemented!("`wgc fix` is not built yet")
}
