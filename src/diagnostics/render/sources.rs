//! The texts that diagnostics point into.

use std::sync::OnceLock;

use crate::base::{FileId, LineIndex};

/// The files of a project, or one text. A file's lines are found when it is first pointed into.
pub(crate) struct Sources<'a>(Vec<Source<'a>>);

pub(super) struct Source<'a> {
    /// `None` for a text that gets its name when the report is written.
    pub name: Option<&'a str>,
    text: &'a str,
    lines: OnceLock<LineIndex<&'a str>>,
}

impl<'a> Sources<'a> {
    pub fn one(text: &'a str) -> Sources<'a> {
        Sources(vec![Source { name: None, text, lines: OnceLock::new() }])
    }

    /// The name and the text of each file, of which there is at least one.
    pub fn named(files: impl Iterator<Item = (&'a str, &'a str)>) -> Sources<'a> {
        let source = |(name, text)| Source { name: Some(name), text, lines: OnceLock::new() };
        Sources(files.map(source).collect())
    }

    /// The first file stands in for one that is not here.
    pub(super) fn get(&self, file: FileId) -> &Source<'a> {
        self.0.get(file.index()).unwrap_or(&self.0[0])
    }
}

impl<'a> Source<'a> {
    pub fn lines(&self) -> &LineIndex<&'a str> {
        self.lines.get_or_init(|| LineIndex::new(self.text))
    }
}
