//! `wgc lsp`

use super::host::{DialectName, Runner, Step};
use crate::lsp::{self, Ending, Overrides};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
    /// Changes nothing: some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let flags = &runner.flags;
    let overrides =
        Overrides { dialect: args.dialect.into(), configure: &|config| flags.apply(config) };
    if lsp::serve(overrides) == Ending::Abrupt {
        runner.log.reject();
    }
    Ok(())
}
