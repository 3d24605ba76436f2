//! `wgc explain`

use super::host::{Runner, Step};
use crate::base::clip;
use crate::diagnostics::{Code, error_index};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A code such as E0312 or W0005 [default: list them all]
    #[arg(value_parser = code)]
    code: Option<Code>,
}

/// Takes `312` for `E0312` too.
fn code(name: &str) -> Result<Code, String> {
    Code::parse(name).or_else(|| Code::parse(&format!("E{name:0>4}"))).ok_or_else(|| {
        format!("`{}` is not a code of wgc; `wgc explain` lists them all", clip(name))
    })
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let text = match args.code {
        Some(code) => {
            error_index::all().filter(|rule| rule.code == code).map(|rule| rule.page()).collect()
        }
        None => error_index::all().map(|rule| rule.heading()).collect(),
    };
    runner.log.print(text);
    Ok(())
}
