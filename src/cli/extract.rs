//! `wgc extract`

use std::path::PathBuf;

use clap::ValueHint;

use super::binaries;
use super::host::{Input, Output, Runner, Step};
use crate::base::listed;
use crate::binary::decode::{Extent, NameSource, Settings};
use crate::tools::dis::{input, warnings};
use crate::tools::extract::{ExtractedBinary, extract};
use crate::tools::items;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The function with this name, export or index; may be repeated
    #[arg(long, value_name = "NAME|INDEX", required = true)]
    func: Vec<String>,
    /// Where the binary goes [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let output = args.output.map_or(Output::Stdout, Output::new);
    runner.one(Input::new(args.file), |job| {
        let binary = binaries::read(job)?;
        let (extent, names) = (Extent::KnownSections, NameSource::NameSectionAndSymbols);
        let settings = Settings { extent, names, ..Settings::whole() };
        let decoder = input::whole_declarations(&binary, settings, "cut into pieces");
        let decoder = decoder.map_err(|error| job.refuse(error))?;
        job.report("", warnings::of_names(&decoder.module));
        job.stop_on_errors()?;
        let funcs = items::find_funcs(&decoder.module, &args.func);
        let piece = funcs.and_then(|funcs| extract(decoder, funcs));
        let ExtractedBinary { binary, emptied } = piece.map_err(|why| job.log.fail(why))?;
        job.write_binary(&output, binary)?;
        if !emptied.is_empty() {
            let segments =
                listed(emptied.iter().map(|it| format!("{} {}", it.space.noun(), it.index)));
            job.log.note(format_args!("too large to copy, and left empty: {segments}"));
        }
        Ok(())
    })
}
