//! The parts that this program plays when it starts itself: the peers, and the stopwatch.

use std::io::{self, Write};
use std::{env, fs, thread};

use crate::Result;
use crate::measure::{self, Process};

/// `wat_formatter` recurses on the input's nesting.
const FORMATTER_STACK: usize = 1 << 30;

pub const STOPWATCH: &str = "--as-stopwatch";
/// Takes the paths of the text and of the binary.
pub const WAT: &str = "--as-wat";
/// Formats standard input to standard output.
pub const WAT_FORMATTER: &str = "--as-wat-formatter";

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
        _ => return None,
    })
}

fn format() -> Result<()> {
    let text = io::read_to_string(io::stdin())?;
    let worker = thread::Builder::new().stack_size(FORMATTER_STACK).spawn(move || {
        let (root, _errors) = wat_parser::parse(&text);
        io::stdout().write_all(wat_formatter::format(&root, &Default::default()).as_bytes())
    })?;
    Ok(worker.join().map_err(|_| "wat_formatter panicked")??)
}
