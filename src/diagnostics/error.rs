//! The error of the library's entry points.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::handlers;
use crate::base::{DecodeError, Undecodable};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::render::{Paint, Report, Sources, escape};
use crate::syntax::Malformed;

/// A result whose error is an [`Error`], which has an example.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a text was refused, or a file could not be read.
///
/// It prints as the command line would print it, without colour, and does not borrow the text.
///
/// ```
/// let result: wgc::Result<_> = wgc::assemble("(module\n  (; oops)", &wgc::Options::default());
/// let mut error = result.unwrap_err();
/// assert_eq!(error.diagnostics()[0].code(), "E0006");
/// error.set_path("sum.wat");
/// assert!(error.to_string().contains("sum.wat:2:3"));
/// ```
pub struct Error(Box<Inner>);

struct Inner {
    path: Option<PathBuf>,
    cause: Cause,
}

pub(crate) enum Cause {
    /// The diagnostics, and the same with their places in the text already worked out.
    Text(Vec<Diagnostic>, Report),
    Io(io::Error),
}

impl Error {
    /// `diagnostics` are about `text`, and at least one is an error.
    pub(crate) fn new(text: &str, diagnostics: Vec<Diagnostic>) -> Error {
        Error::in_files(&Sources::one(text), diagnostics)
    }

    pub(crate) fn in_files(sources: &Sources, diagnostics: Vec<Diagnostic>) -> Error {
        let report = Report::in_files(sources, &diagnostics);
        Error(Box::new(Inner { path: None, cause: Cause::Text(diagnostics, report) }))
    }

    /// Reading `path` failed. A file past the size limit gets a diagnostic like any bad text.
    pub(crate) fn io(error: io::Error, path: &Path) -> Error {
        match error.kind() {
            io::ErrorKind::FileTooLarge => Error::too_large(),
            _ => Error(Box::new(Inner { path: None, cause: Cause::Io(error) })),
        }
        .in_file(path)
    }

    pub(crate) fn too_large() -> Error {
        Error::from(Undecodable::whole(DecodeError::TooLarge))
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Error {
        self.set_path(path);
        self
    }

    /// Every error and warning, in text order; none if a file could not be read.
    /// See [`Error`] for an example.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &self.0.cause {
            Cause::Text(diagnostics, _) => diagnostics,
            Cause::Io(_) => &[],
        }
    }

    /// Sets the file name that the messages show. See [`Error`] for an example.
    pub fn set_path<P: AsRef<Path>>(&mut self, path: P) {
        self.0.path = Some(path.as_ref().to_owned());
    }

    /// A line of JSON for each diagnostic that the error shows, as `--message-format json` writes
    /// it. This needs the Cargo feature `json`.
    #[cfg(feature = "json")]
    pub fn render_json(&self) -> String {
        match &self.0.cause {
            Cause::Text(_, report) => report.json(&self.name()),
            Cause::Io(_) => String::new(),
        }
    }

    fn name(&self) -> std::borrow::Cow<'_, str> {
        self.0.path.as_deref().map_or("<input>".into(), Path::to_string_lossy)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn into_cause(self) -> Cause {
        self.0.cause
    }
}

#[doc(hidden)]
impl From<Box<Undecodable>> for Error {
    fn from(undecodable: Box<Undecodable>) -> Error {
        Error::new(&undecodable.text, vec![handlers::encoding::not_text(&undecodable)])
    }
}

#[doc(hidden)]
impl From<Malformed<'_>> for Error {
    fn from(Malformed { text, errors }: Malformed) -> Error {
        Error::new(
            text,
            errors.iter().map(|error| handlers::syntax::from_text(text, error)).collect(),
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name();
        match &self.0.cause {
            Cause::Text(_, report) => {
                let omission = report.omission(&name).unwrap_or_default();
                f.write_str((report.human(&name, Paint::Plain) + &omission).trim_end())
            }
            Cause::Io(error) => write!(f, "cannot read `{}`: {error}", escape(&name)),
        }
    }
}

/// The messages, on lines of their own, so that `unwrap` and `?` in `main` show them.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.cause {
            Cause::Text(..) => None,
            Cause::Io(error) => Some(error),
        }
    }
}
