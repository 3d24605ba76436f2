//! The arguments of `wgc run` and `wgc test`.

use std::convert::Infallible;
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;

use crate::cli::host::{DefineArgs, Input, WatchArgs};
use crate::cli::link::named_input;

#[derive(clap::Args)]
pub(in crate::cli) struct RunArgs {
    /// A text, a binary, or a file of a project's module, or `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The function's arguments, such as `-7`, `0x1p3`, `null` or `"i31 5"`, or a WASI program's.
    /// Put `--` before any that look like flags
    #[arg(value_name = "ARG", value_parser = unprotected)]
    pub arguments: Vec<String>,
    /// Call this export [default: `_start`, or else `main`]
    #[arg(long, value_name = "NAME", value_parser = unprotected)]
    pub invoke: Option<String>,
    /// Stop the code after this long, and say where it was [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub host: HostArgs,
}

#[derive(clap::Args)]
pub(in crate::cli) struct TestArgs {
    /// Texts with `(@test)` functions, `.wast` scripts, or folders to search for both [default: the
    /// modules of the nearest `wgc.toml` and its folder, or else the working folder]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Run only the tests whose name or file holds this text
    #[arg(long, value_name = "TEXT")]
    pub filter: Option<String>,
    /// Stop a test, or a command of a script, after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10")]
    pub timeout: Duration,
    #[command(flatten)]
    pub watch: WatchArgs,
    #[command(flatten)]
    pub host: HostArgs,
}

#[derive(clap::Args)]
pub(in crate::cli) struct HostArgs {
    /// Add a module that others can import from, named by its file's stem or as `NAME=FILE`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    with: Vec<PathBuf>,
    /// Let WASI read and write a folder; with `DIR::NAME`, under another name
    #[arg(long = "dir", value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub folders: Vec<String>,
    /// Give WASI a variable, by default with the value that it has here
    #[arg(long = "env", value_name = "NAME[=VALUE]")]
    pub variables: Vec<String>,
    /// The most that memories, tables, objects and strings may take together, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 2048, value_parser = clap::value_parser!(u32).range(1..))]
    pub max_memory: u32,
    #[command(flatten)]
    pub defines: DefineArgs,
}

impl HostArgs {
    /// The modules of `--with`, each with the name that it was given.
    pub fn with(&self) -> Vec<(Option<String>, Input)> {
        self.with.iter().map(|argument| named_input(argument)).collect()
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|it| Duration::try_from_secs_f64(it).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above 0")
}

/// Put before an argument that clap would take for flags. No real argument can hold it.
const PROTECTION: char = '\0';

/// Hides the `-` of each negative number after `run`, since clap knows only decimal ones and not
/// `-0x1p3`, `-inf` or `-nan`.
pub(in crate::cli) fn protect_negative_numbers(
    arguments: impl Iterator<Item = OsString>,
) -> impl Iterator<Item = OsString> {
    let (mut is_run, mut follows_flag) = (false, false);
    arguments.map(move |argument| {
        let text = argument.to_str().unwrap_or_default();
        let is_negative = text.strip_prefix('-').is_some_and(|rest| {
            rest.starts_with(|it: char| it.is_ascii_digit())
                || rest == "inf"
                || rest.starts_with("nan")
        });
        let is_protected = is_run && is_negative && !follows_flag;
        is_run |= text == "run";
        follows_flag = text == "--timeout" || text == "--max-memory";
        if is_protected { format!("{PROTECTION}{text}").into() } else { argument }
    })
}

fn unprotected(text: &str) -> Result<String, Infallible> {
    Ok(text.trim_start_matches(PROTECTION).to_owned())
}
