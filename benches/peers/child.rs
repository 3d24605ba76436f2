//! The parts that this program plays when it starts itself: the peers, and the stopwatch.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::{env, fs, thread};

use wasmparser::types::Types;
use wasmparser::{Validator, WasmFeatures};

use crate::Result;
use crate::measure::{self, Process};

/// `wat_formatter` recurses on the input's nesting.
const FORMATTER_STACK: usize = 1 << 30;

pub const STOPWATCH: &str = "--as-stopwatch";
/// Takes the paths of the text and of the binary.
pub const WAT: &str = "--as-wat";
/// Formats standard input to standard output.
pub const WAT_FORMATTER: &str = "--as-wat-formatter";
/// Takes the paths of the binary and of the text, which `wasmprinter` first prints to a string.
pub const PRINT_TO_FILE: &str = "--as-print-to-file";
/// Prints the binary at a path to standard output, as `wasmprinter` makes the text.
pub const PRINT_TO_STREAM: &str = "--as-print-to-stream";
/// Validates the binary at a path.
pub const WASMPARSER: &str = "--as-wasmparser";
/// Calls the export `main` of the binary at a path, with Wasmtime's default settings.
#[cfg(feature = "run")]
pub const WASMTIME: &str = "--as-wasmtime";

pub fn process(part: &str) -> Result<Process> {
    Ok(Process::new(env::current_exe()?).arg(part))
}

pub fn run_if_asked() -> Option<Result<()>> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    Some(match (arguments.first()?.to_str()?, &arguments[1..]) {
        (STOPWATCH, [program, arguments @ ..]) => measure::stopwatch(program, arguments),
        (WAT, [text, binary]) => wat::parse_file(text)
            .map_err(Into::into)
            .and_then(|bytes| Ok(fs::write(binary, bytes)?)),
        (WAT_FORMATTER, []) => format(),
        (PRINT_TO_FILE, [binary, text]) => print_to_file(binary, text),
        (PRINT_TO_STREAM, [binary]) => print_to_stream(binary),
        (WASMPARSER, [binary]) => {
            fs::read(binary).map_err(Into::into).and_then(|bytes| validate(&bytes).map(drop))
        }
        #[cfg(feature = "run")]
        (WASMTIME, [binary]) => crate::running::call_main(binary.as_ref()),
        _ => return None,
    })
}

fn print_to_file(binary: &OsStr, text: &OsStr) -> Result<()> {
    Ok(fs::write(text, wasmprinter::print_file(binary)?)?)
}

fn print_to_stream(path: &OsStr) -> Result<()> {
    let mut output = wasmprinter::PrintIoWrite(io::BufWriter::new(io::stdout().lock()));
    wasmprinter::Config::new().print(&fs::read(path)?, &mut output)?;
    Ok(output.0.flush()?)
}

pub fn validate(binary: &[u8]) -> Result<Types> {
    Ok(Validator::new_with_features(WasmFeatures::all()).validate_all(binary)?)
}

fn format() -> Result<()> {
    let text = io::read_to_string(io::stdin())?;
    let worker = thread::Builder::new().stack_size(FORMATTER_STACK).spawn(move || {
        let (root, _errors) = wat_parser::parse(&text);
        io::stdout().write_all(wat_formatter::format(&root, &Default::default()).as_bytes())
    })?;
    Ok(worker.join().map_err(|_| "wat_formatter panicked")??)
}
