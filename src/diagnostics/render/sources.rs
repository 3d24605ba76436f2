//! The texts that diagnostics point into.

use std::sync::OnceLock;

use crate::base::{FileId, LineIndex};
use crate::diagnostics::Diagnostic;

/// The files of a project, or one text. A file's lines are indexed when a diagnostic first needs
/// them.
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

    /// Takes the name and the text of each file. There must be at least one file.
    pub fn named(files: impl Iterator<Item = (&'a str, &'a str)>) -> Sources<'a> {
        let source = |(name, text)| Source { name: Some(name), text, lines: OnceLock::new() };
        Sources(files.map(source).collect())
    }

    /// A copy of the texts that the labels and edits of `diagnostics` are in.
    pub fn copy_for(&self, diagnostics: &[Diagnostic]) -> OwnedSources {
        let mut copies = vec![None; self.0.len()];
        for diagnostic in diagnostics {
            let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.file);
            for file in diagnostic.labels.iter().map(|label| label.file).chain(edits) {
                let Source { name, text, .. } = *self.get(file);
                if let Some(copy @ None) = copies.get_mut(file.index()) {
                    *copy = Some((name.map(String::from), text.to_owned()));
                }
            }
        }
        OwnedSources(copies.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// Returns the first file for an unknown id, such as one from another project.
    pub(super) fn get(&self, file: FileId) -> &Source<'a> {
        self.0.get(file.index()).unwrap_or(&self.0[0])
    }
}

/// [`Sources`] that borrow nothing: each file's name and text.
pub(crate) struct OwnedSources(Vec<(Option<String>, String)>);

impl OwnedSources {
    pub fn borrow(&self) -> Sources<'_> {
        let files = self.0.iter().map(|(name, text)| (name.as_deref(), text.as_str()));
        Sources(files.map(|(name, text)| Source { name, text, lines: OnceLock::new() }).collect())
    }
}

impl<'a> Source<'a> {
    pub fn lines(&self) -> &LineIndex<&'a str> {
        self.lines.get_or_init(|| LineIndex::new(self.text))
    }
}
