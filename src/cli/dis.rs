//! `wgc dis`

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use clap::ValueHint;

use super::fmt::LayoutArgs;
use super::host::{Input, Job, Output, Runner, Step};
use super::memory;
use crate::tools::dis::{DisassembleOptions, Failure, Part, View, write_text};

/// About how many bytes a large binary's declarations and names take, for each of its own.
const MEMORY_PER_BYTE: usize = 2;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A binary or text, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Where the text goes [default: standard output]
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Fold the instructions
    #[arg(long, short, aliases = ["fold-exprs", "fold-instructions"])]
    fold: bool,
    /// Put each instruction's offset in the file before it, as a comment
    #[arg(long, alias = "print-offsets", short_alias = 'p')]
    offsets: bool,
    /// Print only the function with this name, export or index
    #[arg(long, value_name = "NAME|INDEX", group = "part")]
    func: Option<String>,
    /// Print only the function around this offset, such as 0x1a3, and mark the instruction there
    #[arg(long, value_name = "OFFSET", value_parser = offset, group = "part")]
    at: Option<u32>,
    /// Print everything but code and data
    #[arg(long, group = "part")]
    skeleton: bool,
    /// Write text for snapshots, which does not change when other items are added or renumbered
    #[arg(long, conflicts_with_all = ["width", "indent", "offsets", "part"])]
    stable: bool,
    /// Ignore the name section and an object file's symbols
    #[arg(long, alias = "no-debug-names")]
    no_names: bool,
    #[command(flatten)]
    layout: LayoutArgs,
    /// What `dis` does anyway; for scripts written for wasm2wat
    #[arg(long, hide = true, alias = "ignore-custom-section-errors")]
    no_check: bool,
}

/// Hexadecimal after `0x`, as in a backtrace, or else decimal.
fn offset(text: &str) -> Result<u32, &'static str> {
    let parsed = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    };
    parsed.map_err(|_| "an offset is a decimal number, or a hexadecimal one after `0x`")
}

pub(super) fn run(args: Args, runner: &mut Runner) -> Step {
    let output = args.output.map_or(Output::Stdout, Output::new);
    let part = match (args.func, args.at) {
        (Some(func), _) => Part::Func(func),
        (_, Some(offset)) => Part::At(offset),
        _ if args.skeleton => Part::Skeleton,
        _ => Part::All,
    };
    let view = View { part, offsets: args.offsets, ends_process: true, ..View::default() };
    runner.one(Input::new(args.file), |job| {
        let options = DisassembleOptions {
            fold: args.fold,
            stable: args.stable,
            names: !args.no_names,
            format: args.layout.options(&job.config),
        };
        let binary = job.read_binary()?;
        // For one function, most of the time goes to the memory for the declarations.
        if view.part.is_one_func() {
            memory::prepare_for(binary.len().saturating_mul(MEMORY_PER_BYTE));
        }
        print(job, &binary, &options, &view, &output)
    })
}

fn print(
    job: &mut Job,
    binary: &[u8],
    options: &DisassembleOptions,
    view: &View,
    output: &Output,
) -> Step {
    // A file is replaced whole, and text for a terminal is escaped first. Other text need not wait.
    let is_stdout = matches!(output, Output::Stdout);
    let streams = is_stdout && !io::stdout().is_terminal();
    let (mut stream, mut whole) = (BufWriter::new(io::stdout()), String::new());
    let mut written = Ok(());
    let outcome = write_text(binary, options, view, &mut |chunk| {
        if streams {
            job.log.has_streamed = true;
            written = stream.write_all(chunk.as_bytes());
        } else {
            whole.push_str(&chunk);
        }
        written.is_ok()
    });
    match written.and_then(|()| stream.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
        Err(error) => {
            return Err(job.log.fail(format_args!("cannot write to standard output: {error}")));
        }
        Ok(()) => {}
    }
    match outcome {
        Ok(warnings) => job.report("", warnings),
        Err(Failure::Refused(error)) => _ = job.refuse(error),
        Err(Failure::NoSuchPart(message)) => return Err(job.log.fail(message)),
    }
    if !is_stdout {
        job.stop_on_errors()?;
    }
    job.write_text(output, whole)
}
