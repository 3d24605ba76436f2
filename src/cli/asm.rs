//! `wgc asm`

mod debug;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use clap::ValueHint;
use debug::DebugArgs;

use super::host::{DialectName, Input, Output, Runner, Step};
use super::memory;
use crate::base::timing::{self, Phase};
use crate::driver::{Analysis, Mentions, Options, assemble_analysis_with};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Where the binary goes, or `-` for standard output [default: FILE with `.wasm`]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Write the binary even if the module is invalid
    #[arg(long, alias = "no-check")]
    no_validate: bool,
    /// Leave out the name section
    #[arg(long, overrides_with = "debug_names")]
    no_names: bool,
    /// Write the name section, which is the default; for scripts written for wat2wasm
    #[arg(long, hide = true)]
    debug_names: bool,
    /// Which text is read
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
    /// Which type codes and opcodes are written
    #[arg(long, value_enum, default_value_t)]
    encoding: DialectName,
    #[command(flatten)]
    debug: DebugArgs,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let input = Input::new(args.file);
    let output = match (args.output, &input) {
        (Some(path), _) => Output::new(path),
        (None, Input::File(path)) => Output::File(path.with_extension("wasm")),
        (None, Input::Stdin { .. }) => Output::Stdout,
    };
    let plan = args.debug.plan(&output, &mut runner.log)?;
    runner.one(input, |job| {
        let options = Options {
            dialect: args.dialect.into(),
            encoding: args.encoding.into(),
            validate: !args.no_validate,
            names: !args.no_names,
            ..job.options()
        };
        // The process is about to end, which frees these sooner than dropping them would.
        let text = ManuallyDrop::new(job.read_text()?.text);
        memory::prepare_for(&text);
        timing::finished(Phase::Read);
        let mut analysis = ManuallyDrop::new(Analysis::new(&text, &options, Mentions::Skip));
        let debug = plan.options(&job.input);
        let assembled = assemble_analysis_with(&mut analysis, &options, &debug);
        let (assembly, map) = job.accept(&text, assembled)?;
        job.report(&text, assembly.warnings);
        job.stop_on_errors()?;
        if analysis.parsed.opaque.is_some() && !debug.is_empty() {
            let message = "a component or `(module binary …)` cannot get debug information";
            return Err(job.log.fail(message));
        }
        match plan.map_path().zip(map) {
            Some((path, map)) => job.write_binary_and_text(&output, assembly.binary, path, &map)?,
            None => job.write_binary(&output, assembly.binary)?,
        }
        timing::finished(Phase::Write);
        Ok(())
    })
}
