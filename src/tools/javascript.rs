//! What the npm package needs beyond the library's interface. Nothing here is promised to others.

use super::levels::{Level, Lints, Selector};
use crate::base::{FileId, LineIndex, Span, Unit};
pub use crate::diagnostics::frontend::advise_for_javascript;
use crate::diagnostics::render::{Message, Paint, Report, Sources};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::driver::{Assembly, Project};

/// The options `allow` and `deny`.
pub struct Levels(Lints);

impl Levels {
    pub fn new(allow: &[String], deny: &[String]) -> Result<Levels, String> {
        let mut lints = Lints::default();
        for (names, level) in [(allow, Level::Allow), (deny, Level::Deny)] {
            for name in names {
                lints.set(Selector::parse(name, level)?, level);
            }
        }
        Ok(Levels(lints))
    }

    pub fn apply(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        self.0.apply(&mut diagnostics);
        diagnostics
    }

    pub fn apply_to_error(&self, error: Error) -> Error {
        error.map_diagnostics(|diagnostics| self.apply(diagnostics))
    }

    /// Refuses an assembly that has a denied warning. `files` has the texts that it was made of.
    pub fn judge<T>(
        &self,
        files: &Project,
        result: Result<(Assembly, T)>,
    ) -> Result<(Assembly, T)> {
        let (mut assembly, more) = result.map_err(|error| self.apply_to_error(error))?;
        assembly.warnings = self.apply(assembly.warnings);
        if assembly.warnings.iter().any(Diagnostic::is_error) {
            return Err(Error::in_files(&files.sources(), assembly.warnings));
        }
        Ok((assembly, more))
    }
}

/// A line and a column, which count from 1 and in UTF-16 code units.
pub type Position = [usize; 2];

/// Renders messages whose places are given as the npm package gives them.
pub struct Renderer<'a> {
    files: Vec<(&'a str, LineIndex<&'a str>)>,
}

impl<'a> Renderer<'a> {
    /// Takes the name and the text of each file.
    pub fn new(files: impl Iterator<Item = (&'a str, &'a str)>) -> Renderer<'a> {
        Renderer { files: files.map(|(name, text)| (name, LineIndex::new(text))).collect() }
    }

    /// `None` if there is no such file, or the file has no such place.
    pub fn label(
        &self,
        message: Message,
        file: &str,
        region: [Position; 2],
        remark: &str,
    ) -> Option<Message> {
        let index = self.files.iter().position(|&(name, _)| name == file)?;
        let [start, end] = region.map(|[line, column]| {
            self.files[index].1.offset(line.checked_sub(1)?, column.checked_sub(1)?, Unit::Utf16)
        });
        let span = (start? <= end?).then_some(Span::new(start?, end?))?;
        Some(message.label_in(FileId(index as u32), span, remark))
    }

    pub fn render(&self, messages: Vec<Message>, has_colour: bool) -> String {
        let files = self.files.iter().map(|(name, lines)| (*name, lines.text()));
        let sources = Sources::named(files.chain([("", "")]));
        Report::of_all(&sources, messages)
            .human("", if has_colour { Paint::Ansi } else { Paint::Plain })
    }
}
