//! The one stretch in which two versions of a text differ.

use crate::base::{Offset, Span};

/// Equal bytes are passed this many at a time.
const BLOCK: usize = 4096;

/// Both spans have the same start.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub old: Span,
    pub new: Span,
}

impl Change {
    /// `None` if the texts are equal.
    pub fn between(old: &str, new: &str) -> Option<Change> {
        let start = old.floor_char_boundary(common_prefix(old.as_bytes(), new.as_bytes()));
        let suffix = common_suffix(&old.as_bytes()[start..], &new.as_bytes()[start..]);
        let [old, new] =
            [old, new].map(|text| Span::of(start..text.ceil_char_boundary(text.len() - suffix)));
        (!old.range().is_empty() || !new.range().is_empty()).then_some(Change { old, new })
    }

    /// Where an offset of the old text is in the new one. An offset inside the change stays.
    pub fn moved(self, at: Offset) -> Offset {
        let is_after = at >= self.old.end && at > self.old.start;
        if is_after { (at - self.old.end).saturating_add(self.new.end) } else { at }
    }

    pub fn moved_span(self, span: Span) -> Span {
        Span { start: self.moved(span.start), end: self.moved(span.end) }
    }
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)).take_while(|(a, b)| a == b);
    let len = blocks.count() * BLOCK;
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b);
    let len = blocks.count() * BLOCK;
    let [a, b] = [a, b].map(|bytes| bytes[..bytes.len() - len].iter().rev());
    len + a.zip(b).take_while(|(a, b)| a == b).count()
}
