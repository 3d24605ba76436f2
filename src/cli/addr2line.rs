//! `wgc addr2line`

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::ValueHint;

use super::binaries::{self, print_json};
use super::host::{Input, Job, Runner, Step};
use crate::base::{Offset, WASM_MAGIC, counted, decode, read_stdin};
use crate::driver::{DebugOptions, Options, assemble_with_debug_info};
use crate::language::Features;
use crate::tools::addr2line::{BadDebugInfo, CodeLocation, SourceMapFile, Symbolizer, trace};
use crate::tools::dis::check_framing;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The binary that ran, or its text
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Offsets in the binary, such as 0x1a3 [default: copy a stack trace from standard input, and
    /// add the lines]
    #[arg(value_name = "OFFSET", value_parser = binaries::offset)]
    offsets: Vec<Offset>,
    /// Take the lines from this source map, whatever the binary holds or names
    #[arg(long, value_name = "MAP", value_hint = ValueHint::FilePath)]
    source_map: Option<PathBuf>,
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let input = Input::new(args.file);
    if args.offsets.is_empty() && matches!(input, Input::Stdin { .. }) {
        return Err(runner
            .log
            .fail("the binary and the trace cannot both come from standard input"));
    }
    let map = args.source_map.as_deref().map(SourceMapFile::at_path).transpose();
    let map = map.map_err(|BadDebugInfo { what, why }| {
        runner.log.fail(format_args!("cannot read {what}: {why}"))
    })?;
    runner.one(input.clone(), |job| {
        let binary = read_with_lines(job)?;
        let symbolizer = Symbolizer::new(&binary, input.path()).with_source_map(map);
        let found = match &args.offsets[..] {
            [] => annotate_trace(job, &symbolizer)?,
            offsets => print_offsets(job, &symbolizer, offsets)?,
        };
        let warnings = symbolizer.into_warnings();
        let has_lines = found.iter().flat_map(|it| &it.frames).any(|frame| frame.source.is_some());
        if !found.is_empty() && !has_lines && warnings.is_empty() {
            job.log.note(
                "no source line is known: the binary needs DWARF or a source map for this code",
            );
        }
        job.report("", warnings);
        // The functions before the damage have been looked up.
        check_framing(&binary).map_err(|error| job.refuse(error))
    })
}

/// A text is assembled with DWARF, which moves no code, so that its own lines are found.
fn read_with_lines(job: &mut Job) -> Step<Vec<u8>> {
    let bytes = job.read_bytes()?;
    if bytes.is_empty() || bytes.starts_with(WASM_MAGIC) {
        return Ok(binaries::without_cut_section(job, bytes));
    }
    let options = Options { features: Features::all(), validate: false, ..Options::default() };
    let debug = DebugOptions::default().dwarf(job.input.path().to_string_lossy());
    let assemble = |text: &str| assemble_with_debug_info(text, &options, &debug).ok();
    match decode(&bytes[..]).ok().and_then(|source| assemble(&source.text)) {
        Some((assembly, _)) => Ok(assembly.binary),
        None => job.assemble(bytes),
    }
}

fn print_offsets(
    job: &mut Job,
    symbolizer: &Symbolizer,
    offsets: &[Offset],
) -> Step<Vec<CodeLocation>> {
    let found = offsets.iter().map(|&at| symbolizer.locate(at).map_err(|why| job.log.fail(why)));
    let found = Vec::from_iter(found.flatten());
    for location in &found {
        if job.log.is_json() {
            print_json(&mut job.log, location)?;
            continue;
        }
        let mut margin = format!("{:#x}:", location.offset);
        for line in location.lines() {
            job.log.print(format!("{margin} {line}\n"));
            margin = " ".repeat(margin.len());
        }
    }
    Ok(found)
}

/// Copies standard input, and puts each frame's source below it.
fn annotate_trace(job: &mut Job, symbolizer: &Symbolizer) -> Step<Vec<CodeLocation>> {
    let trace = read_stdin()
        .map_err(|error| job.log.fail(format_args!("cannot read standard input: {error}")))?;
    let (mut found, mut frame_count, mut out) = (Vec::new(), 0, Vec::new());
    for bytes in trace.split_inclusive(|&byte| byte == b'\n') {
        out.extend(bytes);
        let line = String::from_utf8_lossy(bytes);
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let line_end = if line.ends_with("\r\n") { "\r\n" } else { "\n" };
        for frame in trace::frames(&line) {
            frame_count += 1;
            let fits = |it: &CodeLocation| frame.index.is_none_or(|index| index == it.index);
            let Some(location) = symbolizer.locate(frame.offset).ok().filter(fits) else {
                continue;
            };
            out.extend((out.last() != Some(&b'\n')).then_some(b'\n'));
            location
                .lines()
                .for_each(|it| out.extend(format!("{indent}    {it}{line_end}").bytes()));
            found.push(location);
        }
    }
    if job.log.is_json() {
        found.iter().try_for_each(|location| print_json(&mut job.log, location))?;
    } else if io::stdout().is_terminal() {
        job.log.print(String::from_utf8_lossy(&out).into());
    } else {
        job.log.print_bytes(out);
    }
    if frame_count == 0 {
        job.log.note("standard input has no WebAssembly frame of V8, Firefox or Wasmtime");
    } else if found.len() < frame_count {
        let (left, all) = (frame_count - found.len(), counted(frame_count, "frame"));
        job.log.note(format_args!(
            "this binary does not fit {left} of {all}: another module or build ran"
        ));
    }
    Ok(found)
}
