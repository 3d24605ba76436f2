//! The buffered output and messages of a run, and its exit status.

use std::fmt::Display;
use std::io::{self, Write};
use std::mem;
use std::path::Path;

use super::forecast::Forecast;
use crate::diagnostics::Error;
use crate::diagnostics::render::{
    Paint, Report, Selection, Tally, escape, escape_lines, json_line,
};

/// The exit status. The worst of a run counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Fine = 0,
    /// The input has errors, or the answer to what was asked is no.
    Rejected = 1,
    /// Wrong usage, or I/O failed.
    Failed = 2,
}

/// Work has ended early, and the log already says why.
pub struct Stopped;

pub type Step<T = ()> = Result<T, Stopped>;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum MessageFormat {
    /// With the source, on standard error
    Human,
    /// A line each, on standard error
    Short,
    /// One object a line, on standard output
    Json,
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub format: MessageFormat,
    pub selection: Selection,
    pub stderr: Paint,
    pub stdout: Paint,
    pub stdout_is_terminal: bool,
}

/// ANSI graphic renditions.
const ERROR: &str = "1;91";
const BOLD: &str = "1";
const ADDED: &str = "32";
const REMOVED: &str = "31";
const HUNK: &str = "36";

pub struct Log {
    pub(super) style: Style,
    pub(super) status: Status,
    /// The status that a program which was run has asked for. It replaces `status`.
    own_status: Option<u8>,
    pub(super) tally: Tally,
    pub(super) forecast: Forecast,
    /// The command's product, for standard output.
    product: Vec<u8>,
    /// Whether the command has written its product to standard output by itself.
    pub has_streamed: bool,
    json: String,
    /// For standard error.
    messages: String,
}

impl Log {
    pub(super) fn new(style: Style) -> Log {
        Log {
            style,
            status: Status::Fine,
            own_status: None,
            tally: Tally::default(),
            forecast: Forecast::default(),
            product: Vec::new(),
            has_streamed: false,
            json: String::new(),
            messages: String::new(),
        }
    }

    pub fn is_json(&self) -> bool {
        self.style.format == MessageFormat::Json
    }

    /// Bytes for standard output, as they are.
    pub fn print_bytes(&mut self, bytes: Vec<u8>) {
        if self.product.is_empty() {
            self.product = bytes;
        } else {
            self.product.extend(bytes);
        }
    }

    /// Text for standard output. A terminal gets its control characters escaped.
    pub fn print(&mut self, text: String) {
        let text = if self.style.stdout_is_terminal { escape_lines(&text) } else { text };
        self.print_bytes(text.into_bytes());
    }

    /// A unified diff for standard output, in colour if that is wanted.
    pub fn print_diff(&mut self, diff: String) {
        if self.style.stdout == Paint::Plain {
            return self.print(diff);
        }
        for line in diff.lines() {
            let colour = match line.as_bytes() {
                [b'-', b'-', b'-', b' ', ..] | [b'+', b'+', b'+', b' ', ..] => BOLD,
                [b'-', ..] => REMOVED,
                [b'+', ..] => ADDED,
                [b'@', ..] => HUNK,
                _ => "",
            };
            self.product.extend((painted(&escape(line), colour, Paint::Ansi) + "\n").as_bytes());
        }
    }

    /// A line for standard error that leaves the exit status alone.
    pub fn note(&mut self, message: impl Display) {
        self.messages += &escape(&message.to_string());
        self.messages.push('\n');
    }

    /// A line for standard error that starts with `word` in the colour of an error.
    pub fn heading(&mut self, word: &str, rest: impl Display) {
        self.messages += &painted(word, ERROR, self.style.stderr);
        self.note(format_args!(" {rest}"));
    }

    /// A line among the diagnostics of `--message-format json`.
    pub fn json_line(&mut self, object: &impl serde::Serialize) {
        self.json += &json_line(object);
    }

    pub fn is_fine(&self) -> bool {
        self.status == Status::Fine
    }

    pub fn exit_with(&mut self, status: u8) {
        self.own_status = Some(status);
    }

    pub(super) fn exit_status(&self) -> u8 {
        self.own_status.unwrap_or(self.status as u8)
    }

    /// Makes the exit status at least 1.
    pub fn reject(&mut self) {
        self.status = self.status.max(Status::Rejected);
    }

    /// Reports wrong usage or failed I/O, which makes the exit status 2.
    pub fn fail(&mut self, message: impl Display) -> Stopped {
        self.status = Status::Failed;
        self.messages += &painted("error", ERROR, self.style.stderr);
        self.note(format_args!(": {message}"));
        Stopped
    }

    /// Prints clap's help, version or error, in place of running a command.
    pub fn usage(&mut self, error: &clap::Error) -> Step {
        let text = error.render();
        if error.use_stderr() {
            // It quotes the arguments, which may be any file's name.
            self.messages += &escape_lines(&text.to_string());
            self.status = Status::Failed;
        } else if self.style.stdout == Paint::Ansi {
            self.print_bytes(text.ansi().to_string().into_bytes());
        } else {
            self.print(text.to_string());
        }
        Err(Stopped)
    }

    /// Reports why the file at `path` could not be read or was refused.
    pub fn error(&mut self, path: &Path, error: Error) -> Stopped {
        self.reject();
        match error.report(self.style.selection) {
            Ok(report) => self.report(path, &report),
            Err(error) => _ = self.fail(format!("cannot read `{}`: {error}", path.display())),
        }
        Stopped
    }

    /// Like [`Log::error`] for a `wgc.toml`, which makes the exit status 2.
    pub(super) fn bad_settings(&mut self, path: &Path, error: Error) -> Stopped {
        self.status = Status::Failed;
        self.error(path, error)
    }

    pub(super) fn report(&mut self, path: &Path, report: &Report) {
        let name = path.to_string_lossy();
        match self.style.format {
            MessageFormat::Human => self.messages += &report.human(&name, self.style.stderr),
            MessageFormat::Short => self.messages += &report.short(&name, self.style.stderr),
            MessageFormat::Json => self.json += &report.json(&name),
        }
        self.messages += &report.omissions(&name);
        self.tally += report.total;
        self.forecast.reported += report.total.fixable;
        if report.total.errors > 0 {
            self.reject();
        }
    }

    /// Ends human output with the totals since the last call, and where to read more.
    pub fn summarise(&mut self) {
        let tally = mem::take(&mut self.tally);
        let (MessageFormat::Human, Some(totals), Some(code)) =
            (self.style.format, tally.describe(""), tally.leading_code)
        else {
            return;
        };
        let repairs = self.forecast;
        self.note(format_args!(
            "{totals}.{repairs} For more, run `wgc explain {}`.",
            code.as_str()
        ));
    }

    /// Flushes this log and then `later`, and takes over its status and totals.
    pub fn absorb(&mut self, mut later: Log) -> Step {
        let printed = self.flush().and_then(|()| later.flush());
        self.status = self.status.max(later.status);
        self.tally += later.tally;
        self.forecast += later.forecast;
        printed
    }

    /// Prints what is buffered. Stops if standard output fails, quietly if it is a closed pipe.
    pub fn flush(&mut self) -> Step {
        let (mut out, json) = (mem::take(&mut self.product), mem::take(&mut self.json));
        if out.is_empty() && !self.has_streamed {
            out = json.into_bytes();
        } else {
            // JSON in the middle of a binary or a source text would ruin both.
            self.messages += &json;
        }
        let printed = write_stdout(&out).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Stopped,
            _ => self.fail(format_args!("cannot write to standard output: {error}")),
        });
        // If standard error fails there is nowhere left to say so, and the status still holds.
        _ = io::stderr().write_all(mem::take(&mut self.messages).as_bytes());
        printed
    }
}

fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    // A flush for nothing would repeat an earlier failure.
    if bytes.is_empty() {
        return Ok(());
    }
    io::stdout().write_all(bytes)?;
    io::stdout().flush()
}

fn painted(text: &str, rendition: &str, paint: Paint) -> String {
    match paint {
        Paint::Ansi if !rendition.is_empty() => format!("\x1b[{rendition}m{text}\x1b[0m"),
        _ => text.to_owned(),
    }
}
