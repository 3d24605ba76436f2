//! `wgc dis`

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::PathBuf;

use clap::ValueHint;

use super::fmt::LayoutArgs;
use super::host::{Input, Job, Output, Runner, Step};
use super::name_filter::FilterArgs;
use super::{binaries, memory};
use crate::diagnostics::Diagnostic;
use crate::tools::addr2line::Symbolizer;
use crate::tools::dis::{
    DisassembleOptions, Failure, Part, Pointer, Sink, View, stable, write_text,
};
use crate::tools::items;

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
    /// Put the types on the operand stack after each instruction, as a comment
    #[arg(long, alias = "print-operand-stack", conflicts_with_all = ["fold", "stable"])]
    stack: bool,
    /// Print only the function with this name, export or index; may be repeated
    #[arg(long, value_name = "NAME|INDEX", group = "part")]
    func: Vec<String>,
    /// Print only the code around this offset, such as 0x1a3, and mark the instruction there
    #[arg(long, value_name = "OFFSET", value_parser = binaries::offset, group = "part")]
    at: Option<u32>,
    /// How many lines `--at` prints on each side: a number, or `all` [default: 20, and all of a
    /// function of up to 100 lines]
    #[arg(long, short = 'C', value_name = "N", value_parser = binaries::count, requires = "at")]
    context: Option<usize>,
    /// Print everything but code and data
    #[arg(long, group = "part")]
    skeleton: bool,
    /// Write text for snapshots, which does not change when other items are added or renumbered
    #[arg(long, conflicts_with_all = ["width", "indent", "offsets", "part"])]
    stable: bool,
    #[command(flatten)]
    filter: FilterArgs,
    /// Ignore the name section and an object file's symbols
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
    if !args.filter.is_empty() && !args.stable {
        return Err(runner.log.fail("`--filter` and `--exclude` need `--stable`"));
    }
    let input = Input::new(args.file);
    runner.one(input.clone(), |job| {
        let options = DisassembleOptions {
            fold: args.fold,
            stable: args.stable,
            names: !args.no_names,
            format: args.layout.options(&job.config),
        };
        let binary = binaries::read(job)?;
        if !args.filter.is_empty() {
            let module =
                stable::decode(&binary, options.names).map_err(|error| job.refuse(error))?;
            let (text, warnings) = args.filter.apply(&mut job.log, |filter| {
                stable::text_and_warnings(&module, options.fold, filter)
            })?;
            job.report("", warnings);
            job.stop_on_errors()?;
            return job.write_text(&output, text);
        }
        // For one function, most of the time goes to the memory for the declarations.
        if args.at.is_some() || !args.func.is_empty() {
            memory::prepare_for(binary.len().saturating_mul(MEMORY_PER_BYTE));
        }
        let part = match args.at {
            Some(offset) => {
                let symbolizer = Symbolizer::new(&binary, input.path());
                let source = symbolizer.source_line(offset).map(|source| source.to_string());
                job.report("", symbolizer.into_warnings());
                Part::At(Pointer { offset, context: args.context, source })
            }
            None if args.skeleton => Part::Skeleton,
            None if args.func.is_empty() => Part::All,
            None => Part::Funcs(Box::new(move |module| items::find_funcs(module, &args.func))),
        };
        let stack = args.stack.then_some(job.config.features);
        let view =
            View { part, offsets: args.offsets, stack, ends_process: true, ..View::default() };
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
    let write_text = |write: &mut Sink<String>| write_text(binary, options, view, write);
    if let Output::File(path) = output
        && let Some(mut file) = job.stream_to(path)?
    {
        let (outcome, written) = stream(write_text, |bytes| file.write(bytes));
        job.written(path, written)?;
        report(job, outcome)?;
        job.stop_on_errors()?;
        return job.written(path, file.commit());
    }
    let is_stdout = matches!(output, Output::Stdout);
    if is_stdout && !io::stdout().is_terminal() {
        let mut stdout = BufWriter::new(io::stdout());
        let (outcome, written) = stream(write_text, |bytes| {
            job.log.has_streamed = true;
            stdout.write_all(bytes)
        });
        return match written.and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            Err(error) => {
                Err(job.log.fail(format_args!("cannot write to standard output: {error}")))
            }
            Ok(()) => report(job, outcome),
        };
    }
    // Text for a terminal is escaped first, and a device may be one.
    let mut whole = String::new();
    let outcome = write_text(&mut |chunk| {
        whole.push_str(&chunk);
        true
    });
    report(job, outcome)?;
    if !is_stdout {
        job.stop_on_errors()?;
    }
    job.write_text(output, whole)
}

/// The warnings, or why the text is not whole.
type Outcome = Result<Vec<Diagnostic>, Failure>;

/// Passes each chunk of the text to `write`, until that fails.
fn stream(
    write_text: impl FnOnce(&mut Sink<String>) -> Outcome,
    mut write: impl FnMut(&[u8]) -> io::Result<()> + Send,
) -> (Outcome, io::Result<()>) {
    let mut written = Ok(());
    let outcome = write_text(&mut |chunk| {
        written = write(chunk.as_bytes());
        written.is_ok()
    });
    (outcome, written)
}

fn report(job: &mut Job, outcome: Outcome) -> Step {
    match outcome {
        Ok(warnings) => job.report("", warnings),
        Err(Failure::Refused(error)) => _ = job.refuse(error),
        Err(Failure::NoSuchPart(message)) => return Err(job.log.fail(message)),
    }
    Ok(())
}
