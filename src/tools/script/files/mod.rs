//! A script's text, and the files that its `(input …)` commands include.
//!
//! The texts are joined, so that a span alone says which file it is in. [`Script::move_to_files`]
//! turns such spans into places in the files before a diagnostic is reported.

mod read;

use std::borrow::Cow;
use std::path::PathBuf;

use foldhash::HashMap;

use super::load::Embedding;
use crate::base::{FileId, Offset, Span};
use crate::diagnostics::{self, Diagnostic};
use crate::syntax::Tree;

pub(crate) struct Script<'a> {
    /// The script, then each included text. A line break separates them.
    pub(super) text: Cow<'a, str>,
    /// The script is the first.
    files: Vec<File>,
    /// What each `input` includes, by the offset of its string.
    inputs: HashMap<Offset, Included>,
}

struct File {
    path: PathBuf,
    /// Its part of the joined text, which is empty for a binary.
    span: Span,
    /// The `input` in the script itself that leads to this file. `None` for the script.
    included_at: Option<Offset>,
}

pub(super) enum Included {
    /// A `.wast` file, with its part of the joined text.
    Script(Span),
    /// A `.wat` file, with its part of the joined text.
    Text(Span),
    Binary(Vec<u8>),
    /// Why the file could not be read.
    Failure(String),
}

impl<'a> Script<'a> {
    /// A script whose `input` commands are not followed.
    pub fn alone(text: &'a str) -> Script<'a> {
        let file = File { path: PathBuf::new(), span: Span::of(0..text.len()), included_at: None };
        Script { text: text.into(), files: vec![file], inputs: HashMap::default() }
    }

    /// The part of the joined text that is the script itself.
    pub(super) fn own_span(&self) -> Span {
        self.files[0].span
    }

    pub(super) fn included(&self, string: Span) -> Option<&Included> {
        self.inputs.get(&string.start)
    }

    /// The token tree of the joined text, if every file has well-formed tokens and parentheses.
    pub(super) fn tree(&self) -> Result<Tree<'_>, Vec<Diagnostic>> {
        // A `)` in one file must not close a form of another, so each is first parsed by itself.
        for file in self.files.iter().filter(|_| self.files.len() > 1) {
            if let Err(error) = Tree::parse(&self.text[file.span.range()]) {
                let mut errors = error.diagnostics().to_vec();
                let embedding = Embedding::Inline(file.span.start);
                errors.iter_mut().for_each(|error| embedding.move_into_script(error));
                return Err(errors);
            }
        }
        Tree::parse(&self.text).map_err(|error| error.diagnostics().to_vec())
    }

    /// Turns spans of the joined text into places in the files, and sorts the diagnostics.
    pub(super) fn move_to_files(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        for diagnostic in &mut diagnostics {
            diagnostic.labels.iter_mut().for_each(|it| (it.file, it.span) = self.locate(it.span));
            let edits = diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
            edits.for_each(|it| (it.file, it.span) = self.locate(it.span));
        }
        diagnostics::sort(&mut diagnostics);
        diagnostics
    }

    /// The file that a span of the joined text is in, and its place there.
    pub fn locate(&self, span: Span) -> (FileId, Span) {
        let file = self.file_at(span.start);
        let start = self.files[file.index()].span.start;
        (file, Span::new(span.start - start, span.end - start))
    }

    fn file_at(&self, offset: Offset) -> FileId {
        FileId(self.files.partition_point(|file| file.span.start <= offset) as u32 - 1)
    }
}
