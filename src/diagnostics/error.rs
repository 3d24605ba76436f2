//! The error of the library's entry points.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::handlers;
use crate::base::{DecodeError, Undecodable};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::render::{OwnedSources, Paint, Report, Selection, Sources, escape};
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

enum Cause {
    Text(Vec<Diagnostic>, OwnedSources),
    Io(io::Error),
}

impl Error {
    /// `diagnostics` are about `text`, and at least one is an error.
    pub(crate) fn new(text: &str, diagnostics: Vec<Diagnostic>) -> Error {
        Error::in_files(&Sources::one(text), diagnostics)
    }

    pub(crate) fn in_files(sources: &Sources, diagnostics: Vec<Diagnostic>) -> Error {
        let sources = sources.copy_for(&diagnostics);
        Error(Box::new(Inner { path: None, cause: Cause::Text(diagnostics, sources) }))
    }

    /// The error for a failure to read `path`. A file that is too large gets a diagnostic instead.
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

    /// `change` must keep the errors, and add no place in another file.
    pub(crate) fn map_diagnostics(
        mut self,
        change: impl FnOnce(Vec<Diagnostic>) -> Vec<Diagnostic>,
    ) -> Error {
        if let Cause::Text(diagnostics, _) = &mut self.0.cause {
            *diagnostics = change(std::mem::take(diagnostics));
        }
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

    /// The diagnostics as `--message-format json` writes them, a line each.
    /// This needs the Cargo feature `json`.
    #[cfg(feature = "json")]
    pub fn render_json(&self) -> String {
        let report = self.report(Selection::EveryWarning);
        report.map(|report| report.json(&self.name())).unwrap_or_default()
    }

    fn name(&self) -> std::borrow::Cow<'_, str> {
        self.0.path.as_deref().map_or("<input>".into(), Path::to_string_lossy)
    }

    /// The diagnostics that `selection` shows, or why the file could not be read.
    pub(crate) fn report(&self, selection: Selection) -> Result<Report, &io::Error> {
        match &self.0.cause {
            Cause::Text(diagnostics, sources) => {
                Ok(Report::new(&sources.borrow(), diagnostics, selection))
            }
            Cause::Io(error) => Err(error),
        }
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
        match self.report(Selection::Overview) {
            Ok(report) => f.write_str(
                (report.human(&name, Paint::Plain) + &report.omissions(&name)).trim_end(),
            ),
            Err(error) => write!(f, "cannot read `{}`: {error}", escape(&name)),
        }
    }
}

/// Prints the messages, starting on a new line, so that `unwrap` and `?` in `main` show them.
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
