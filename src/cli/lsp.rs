//! `wgc lsp`

use super::driver::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args, _runner: &mut Runner) -> Step {
    unimplemented!("`wgc lsp` is not built yet")
}
