//! The command line. Each subcommand is a file with its `Args` and its `run`; `host` holds what
//! they share.

mod addr2line;
mod asm;
mod binaries;
mod check;
mod completions;
mod diff;
mod dis;
mod engine;
mod explain;
mod extract;
mod fix;
mod fmt;
mod host;
mod info;
mod link;
#[cfg(feature = "lsp")]
mod lsp;
mod man;
mod memory;
mod name_filter;
mod size;
mod strip;
mod types;

use std::process::ExitCode;

use clap::{Args, FromArgMatches, Subcommand};

use self::host::{Flags, Runner, Step};
pub use self::memory::Allocator;
use crate::base::{join_pool, timing};

#[derive(Subcommand)]
enum Command {
    /// Assemble text to a binary
    Asm(asm::Args),
    /// Link modules into one binary, without what nothing reaches
    Link(link::Args),
    /// Run a module, and explain a failure in its names and lines
    Run(engine::RunArgs),
    /// Run the `(@test)` functions and the `.wast` scripts
    Test(engine::TestArgs),
    /// Report every error and warning, and write no file
    Check(check::Args),
    /// Format files in place, or standard input to standard output
    Fmt(fmt::Args),
    /// Upgrade old and dialect text in place, keeping its meaning and its comments
    Fix(fix::Args),
    /// Disassemble a binary to formatted text
    Dis(dis::Args),
    /// Compare two modules, text or binary, by meaning
    Diff(diff::Args),
    /// Show where the bytes of a binary are, what keeps them there, or what grew
    Size(size::Args),
    /// Find the functions and source lines of offsets, or of a stack trace
    Addr2line(addr2line::Args),
    /// Show a module's imports, exports, features and producers
    Info(info::Args),
    /// Make a small module of some functions, for a bug report
    Extract(extract::Args),
    /// Remove custom sections from a binary
    Strip(strip::Args),
    /// Show the type hierarchy, or why one type is or is not a subtype of another
    Types(types::Args),
    /// Explain the rule behind an error or a warning
    Explain(explain::Args),
    /// Serve an editor over standard input and output
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Write the manual pages
    Man(man::Args),
}

impl Command {
    fn run(self, runner: &mut Runner) -> Step {
        match self {
            Command::Asm(args) => timing::measured(|| asm::run(args, runner)),
            Command::Link(args) => link::run(args, runner),
            Command::Run(_) => engine::start(runner),
            Command::Test(args) => engine::start_tests(args, runner),
            Command::Check(args) => check::run(args, runner),
            Command::Fmt(args) => fmt::run(args, runner),
            Command::Fix(args) => fix::run(args, runner),
            Command::Dis(args) => dis::run(args, runner),
            Command::Diff(args) => diff::run(args, runner),
            Command::Size(args) => size::run(args, runner),
            Command::Addr2line(args) => addr2line::run(args, runner),
            Command::Info(args) => info::run(args, runner),
            Command::Extract(args) => extract::run(args, runner),
            Command::Strip(args) => strip::run(args, runner),
            Command::Types(args) => types::run(args, runner),
            Command::Explain(args) => explain::run(args, runner),
            #[cfg(feature = "lsp")]
            Command::Lsp(args) => lsp::run(args, runner),
            Command::Completions(args) => completions::run(args, runner),
            Command::Man(args) => man::run(args, runner),
        }
    }
}

const EXIT_STATUS: &str = "\
Exit status:
  0  fine, warnings allowed
  1  the input has errors, would change (--check), differs (diff) or is no subtype (types --why);
     or code trapped, timed out or failed a test
  2  wrong usage, or a file could not be read or written
A WASI program that `wgc run` runs exits with its own status.";

/// The whole command line. The shared flags are not clap's "global" ones, because a list given
/// after the subcommand would then replace the one given before it.
fn definition() -> clap::Command {
    Command::augment_subcommands(Flags::augment_args(clap::Command::new("wgc")))
        .mut_subcommands(|command| command.defer(Flags::augment_args))
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_long_help(EXIT_STATUS)
        .max_term_width(100)
        .args_override_self(true)
        .subcommand_required(true)
        .arg_required_else_help(true)
}

fn parse_arguments() -> Result<(Flags, Command), clap::Error> {
    let arguments = engine::protect_negative_numbers(host::translate(std::env::args_os()));
    let matches = definition().try_get_matches_from(arguments)?;
    let mut flags = Flags::from_arg_matches(&matches)?;
    if let Some((_, later)) = matches.subcommand() {
        flags.extend(Flags::from_arg_matches(later)?);
    }
    Ok((flags, Command::from_arg_matches(&matches)?))
}

/// Runs the `wgc` program on the arguments of this process.
pub fn main() -> ExitCode {
    with_arguments(|command, runner| {
        // The language server's main thread only waits for messages.
        #[cfg(feature = "lsp")]
        if let Command::Lsp(_) = command {
            return command.run(runner);
        }
        join_pool();
        command.run(runner)
    })
}

/// Runs the `wgc-run` program on the arguments of this process.
#[cfg(feature = "run")]
pub fn engine_main() -> ExitCode {
    with_arguments(|command, runner| match command {
        Command::Run(args) => engine::run(args, runner),
        Command::Test(args) => engine::test(args, runner),
        _ => Err(runner
            .log
            .fail("this is the engine that `wgc run` and `wgc test` start: use `wgc`")),
    })
}

fn with_arguments(run: impl FnOnce(Command, &mut Runner) -> Step) -> ExitCode {
    match parse_arguments() {
        Ok((flags, command)) => Runner::run(flags, |runner| run(command, runner)),
        Err(error) => Runner::run(Flags::default(), |runner| runner.log.usage(&error)),
    }
}
