//! A copy of some text with edits made in it, and the way back to the original's offsets.

use crate::base::{Offset, Span};
use crate::diagnostics::Edit;

pub(super) struct Spliced {
    pub text: String,
    /// Each run of text that was kept: its span in the copy, and its start in the original.
    kept: Vec<(Span, Offset)>,
}

impl Spliced {
    /// Copies `span` of `original`. `edits` are in text order, and lie in `span`.
    pub fn new<'e>(
        original: &str,
        span: Span,
        edits: impl IntoIterator<Item = &'e Edit>,
    ) -> Spliced {
        let mut copy = Spliced { text: String::new(), kept: Vec::new() };
        let mut from = span.start;
        for edit in edits {
            copy.keep(original, Span::new(from, edit.span.start.clamp(from, span.end)));
            copy.text += &edit.text;
            from = edit.span.end.clamp(from, span.end);
        }
        copy.keep(original, Span::new(from, span.end));
        copy
    }

    fn keep(&mut self, original: &str, span: Span) {
        let start = self.text.len();
        self.text += &original[span.range()];
        self.kept.push((Span::of(start..self.text.len()), span.start));
    }

    /// The original offset of the byte at `at`. `None` if an edit wrote that byte.
    pub fn original(&self, at: Offset) -> Option<Offset> {
        let position = self.kept.partition_point(|(span, _)| span.end <= at);
        let (span, start) = self.kept[position.min(self.kept.len() - 1)];
        Some(start + at.checked_sub(span.start)?)
    }

    /// `None` if an edit wrote the first or the last byte of `span`.
    pub fn original_span(&self, span: Span) -> Option<Span> {
        let start = self.original(span.start)?;
        Some(Span::new(
            start,
            if span.range().is_empty() { start } else { self.original(span.end - 1)? + 1 },
        ))
    }

    pub fn whole(&self) -> Span {
        Span::of(0..self.text.len())
    }
}
