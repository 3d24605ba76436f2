//! `wgc dis`

use std::path::PathBuf;

use clap::ValueHint;

use super::fmt::LayoutArgs;
use super::host::{Input, Output, Runner, Step};
use crate::tools::dis::{DisassembleOptions, disassemble};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The binary, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Where the text goes [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Fold the instructions
    #[arg(long, short, aliases = ["fold-exprs", "fold-instructions"])]
    fold: bool,
    /// Write text for snapshots, which does not change when other items are added or renumbered
    #[arg(long, conflicts_with_all = ["width", "indent"])]
    stable: bool,
    /// Pass over the name section
    #[arg(long, alias = "no-debug-names")]
    no_names: bool,
    #[command(flatten)]
    layout: LayoutArgs,
    /// What `dis` does anyway; for scripts written for wasm2wat
    #[arg(long, hide = true, alias = "ignore-custom-section-errors")]
    no_check: bool,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let output = args.output.map_or(Output::Stdout, Output::new);
    runner.one(Input::new(args.file), |job| {
        let options = DisassembleOptions {
            fold: args.fold,
            stable: args.stable,
            names: !args.no_names,
            format: args.layout.options(&job.config),
        };
        let binary = job.read_bytes()?;
        let text = disassemble(&binary, &options).map_err(|error| job.refuse(error))?;
        job.write_text(&output, text)
    })
}
