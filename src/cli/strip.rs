//! `wgc strip`

use std::path::PathBuf;

use clap::ValueHint;

use super::binaries;
use super::host::{Input, Output, Runner, Step};
use super::name_filter::matches;
use crate::ast::{NAME_SECTION, Section};
use crate::base::Offset;
use crate::binary::decode::{SectionKind, split_sections};
use crate::tools::dis::{check_framing, messages};
use crate::tools::strip::strip;

/// What `wasm-tools strip` keeps: the names, and the sections that a loader or a tool chain needs.
const KEPT_BY_DEFAULT: [&str; 3] = [NAME_SECTION, "dylink.0", "component-type:*"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Where the binary goes [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Keep this custom section; a `*` stands for any text. May be repeated
    #[arg(long, value_name = "NAME")]
    keep: Vec<String>,
    /// Also remove `name`, `dylink.0` and `component-type:*`
    #[arg(short, long)]
    all: bool,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let output = args.output.map_or(Output::Stdout, Output::new);
    let by_default = KEPT_BY_DEFAULT.into_iter().filter(|_| !args.all);
    let kept = Vec::from_iter(args.keep.iter().map(String::as_str).chain(by_default));
    let is_dropped = |name: &str| !kept.iter().any(|pattern| matches(pattern, name));
    runner.one(Input::new(args.file), |job| {
        let binary = binaries::read(job)?;
        check_framing(&binary).map_err(|error| job.refuse(error))?;
        let stripped = strip(&binary, &is_dropped)
            .map_err(|fault| job.refuse(messages::malformed(&fault, &binary)))?;
        let starts = code_start(&binary).zip(code_start(&stripped));
        job.stop_on_errors()?;
        job.write_binary(&output, stripped)?;
        if let Some((old, new)) = starts.filter(|(old, new)| old != new) {
            let by = old - new;
            job.log.note(format_args!(
                "the code has moved: add {by} to an offset in the output to get the one in the input"
            ));
        }
        Ok(())
    })
}

fn code_start(binary: &[u8]) -> Option<Offset> {
    let mut sections = split_sections(binary).0.into_iter();
    Some(sections.find(|it| it.kind == SectionKind::Known(Section::Code))?.content_span().start)
}
