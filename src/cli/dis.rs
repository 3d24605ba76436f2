//! `wgc dis`

use super::driver::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _runner: &mut Runner) -> Step {
    unimplemented!("`wgc dis` is not built yet")
}
