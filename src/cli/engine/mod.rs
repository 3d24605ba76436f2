//! `wgc run` and `wgc test`.
//!
//! Wasmtime makes a program slower to start, so it is in a second one, `wgc-run`. `wgc` checks the
//! arguments and hands them over. The files of this folder that use `crate::run` end up only there.

mod args;
#[cfg(feature = "run")]
mod run;
#[cfg(feature = "run")]
mod setup;
#[cfg(feature = "run")]
mod test;

use std::env;
use std::process::Command;

pub(super) use args::{RunArgs, TestArgs, protect_negative_numbers};
#[cfg(feature = "run")]
pub(super) use {run::run, test::test};

use super::host::{Runner, Step, WatchScope};

const ENGINE_PROGRAM: &str = "wgc-run";

pub(super) fn start_tests(args: TestArgs, runner: &mut Runner) -> Step {
    if !args.watch.watch {
        return start(runner);
    }
    args.host.defines.apply(runner);
    let with = args.host.with().into_iter().map(|(_, input)| input.path().to_owned());
    runner.watch(&args.paths, &WatchScope::Tests { with: with.collect() })
}

/// Becomes `wgc-run`, with the arguments of this process. Returns only if that fails.
pub(super) fn start(runner: &mut Runner) -> Step {
    let own = env::current_exe().and_then(|path| path.canonicalize()).unwrap_or_default();
    let program = own.with_file_name(format!("{ENGINE_PROGRAM}{}", env::consts::EXE_SUFFIX));
    if !program.is_file() {
        return Err(runner.log.fail(format_args!(
            "the engine is missing: there is no `{}`. Cargo builds and installs it beside `wgc`, with the feature `run`",
            program.display()
        )));
    }
    let error = replace_process(Command::new(&program).args(env::args_os().skip(1)));
    Err(runner.log.fail(format_args!("cannot run `{}`: {error}", program.display())))
}

#[cfg(unix)]
fn replace_process(command: &mut Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

#[cfg(not(unix))]
fn replace_process(command: &mut Command) -> std::io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    }
}
