//! Byte ranges of a source text.

use std::ops::Range;

/// A byte position in the source text. The AST keeps these and finds a token's end when asked.
pub(crate) type Offset = u32;

/// A range of bytes in a source text.
///
/// ```
/// let text = "(func (call $nowhere))";
/// let diagnostics = wgc::check(text, &wgc::Options::default());
/// assert_eq!(&text[diagnostics[0].span().range()], "$nowhere");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub(crate) start: Offset,
    pub(crate) end: Offset,
}

impl Span {
    #[inline]
    pub(crate) fn new(start: Offset, end: Offset) -> Span {
        Span { start, end }
    }

    /// The empty span at `offset`, where an edit inserts.
    pub(crate) fn at(offset: Offset) -> Span {
        Span::new(offset, offset)
    }

    /// The range must lie in a text of at most [`MAX_TEXT_LEN`](super::MAX_TEXT_LEN) bytes.
    #[inline]
    pub(crate) fn of(range: Range<usize>) -> Span {
        Span::new(range.start as Offset, range.end as Offset)
    }

    /// The bytes covered, ready to index the text with. See [`Span`] for an example.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        Span::new(self.start, last.end)
    }
}
