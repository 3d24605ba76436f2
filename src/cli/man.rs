//! `wgc man`

use std::fs;
use std::path::PathBuf;

use clap::ValueHint;

use super::host::{Runner, Step};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder that gets a page for each command; without it, `wgc.1` goes to standard output
    #[arg(value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let command = super::definition().disable_help_subcommand(true);
    let written = match &args.dir {
        Some(dir) => fs::create_dir_all(dir).and_then(|()| clap_mangen::generate_to(command, dir)),
        None => {
            let mut page = Vec::new();
            clap_mangen::Man::new(command).render(&mut page).map(|()| runner.log.print_bytes(page))
        }
    };
    written.map_err(|error| runner.log.fail(format_args!("cannot write the manual pages: {error}")))
}
