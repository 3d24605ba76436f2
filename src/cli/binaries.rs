//! What the commands that look into a binary share.

use std::path::PathBuf;

use serde::Serialize;

use super::host::{Input, Job, Log, Step};
use crate::base::Offset;
use crate::tools::dis::warnings;

/// Hexadecimal after `0x`, as in a backtrace, or else decimal.
pub(super) fn offset(text: &str) -> Result<Offset, &'static str> {
    let parsed = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => Offset::from_str_radix(digits, 16),
        None => text.parse(),
    };
    parsed.map_err(|_| "an offset is a decimal number, or a hexadecimal one after `0x`")
}

/// A number, or `all` for the largest one.
pub(super) fn count(text: &str) -> Result<usize, &'static str> {
    if text == "all" { Ok(usize::MAX) } else { text.parse().or(Err("expected a number, or `all`")) }
}

/// The input as a binary, [without debug information that is cut short](without_cut_section).
pub(super) fn read(job: &mut Job) -> Step<Vec<u8>> {
    let binary = job.read_binary()?;
    Ok(without_cut_section(job, binary))
}

/// If the file ends inside a section of debug information, drops that section with a warning.
pub(super) fn without_cut_section(job: &mut Job, mut binary: Vec<u8>) -> Vec<u8> {
    if let Some((start, warning)) = warnings::cut_debug_section(&binary) {
        binary.truncate(start as usize);
        job.report("", vec![warning]);
    }
    binary
}

/// Prints one line of JSON.
pub(super) fn print_json(log: &mut Log, value: &impl Serialize) -> Step {
    let line = serde_json::to_string(value).map_err(|error| log.fail(error))?;
    log.print(line + "\n");
    Ok(())
}

/// Prints a report about the job's input: as text, or as JSON with the input's name in `file`.
pub(super) fn print_report<R: Serialize>(
    job: &mut Job,
    report: &R,
    render: impl FnOnce(&R) -> String,
) -> Step {
    #[derive(Serialize)]
    struct Json<'a, R> {
        file: &'a str,
        #[serde(flatten)]
        report: &'a R,
    }
    if job.log.is_json() {
        return print_json(
            &mut job.log,
            &Json { file: &job.input.path().to_string_lossy(), report },
        );
    }
    job.log.print(render(report));
    Ok(())
}

/// The inputs of a command that compares two modules.
pub(super) fn two_inputs(paths: [PathBuf; 2], log: &mut Log) -> Step<[Input; 2]> {
    let inputs = paths.map(Input::new);
    if inputs.iter().all(|input| matches!(input, Input::Stdin { .. })) {
        return Err(log.fail("only one of the two modules can come from standard input"));
    }
    Ok(inputs)
}
