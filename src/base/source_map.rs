//! One text made from several files, and the way from its offsets to theirs and back.
//!
//! The phases see a module as one text with one offset space. Only what leaves the driver is moved
//! to its file.

use std::borrow::Cow;

use foldhash::HashMap;

use super::{Offset, Span};

/// A file of a [`Project`](crate::Project). A text that is given by itself is the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub(crate) u32);

impl FileId {
    /// How many files were added to the project before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a stretch of the text came from a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Copied,
    /// White space that no file has: after a part without a line end, or after moved text.
    LineEnd,
    /// Stands for other text, as the expansion of an annotation does.
    Replaced,
}

#[derive(Clone, Copy, Debug)]
struct MappedSpan {
    /// In the text.
    span: Span,
    file: FileId,
    /// In the file.
    source: Span,
    origin: Origin,
}

impl MappedSpan {
    /// Whether `self` comes from the same file as `earlier`, and from a later place in it.
    fn follows(self, earlier: MappedSpan) -> bool {
        self.file == earlier.file && self.source.start >= earlier.source.start
    }

    /// The part of the source that `span` of the text covers.
    fn source_of(self, span: Span) -> Span {
        if self.origin != Origin::Copied {
            return self.source;
        }
        let moved = |at: Offset| {
            self.source.start + (at.clamp(self.span.start, self.span.end) - self.span.start)
        };
        Span::new(moved(span.start), moved(span.end))
    }
}

/// Where each stretch of a text came from.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceMap {
    /// In text order, without gaps.
    segments: Vec<MappedSpan>,
    /// The positions of each file's segments, in the order of their sources.
    by_file: HashMap<FileId, Vec<usize>>,
}

impl SourceMap {
    /// For a text that is all of one file.
    pub fn identity(file: FileId, text: &str) -> SourceMap {
        let mut map = SourceMap::default();
        map.push(text.len(), file, Span::of(0..text.len()), Origin::Copied);
        map
    }

    /// The file that `span` starts in, and its place there. It ends with that file at the latest.
    pub fn to_file(&self, span: Span) -> (FileId, Span) {
        let touched = self.touched(span);
        let Some(first) = touched.first() else { return (FileId::default(), span) };
        let last = touched.iter().rfind(|it| it.follows(*first)).unwrap_or(first);
        let source = first.source_of(span).to(last.source_of(span));
        let is_insertion = span.start == span.end && span.start == first.span.start;
        (first.file, if is_insertion { Span::at(source.start) } else { source })
    }

    /// The places that an edit of `span` changes, one for each stretch of a file. `None` if it would change text
    /// that stands for other text.
    pub fn to_editable(&self, span: Span) -> Option<Vec<(FileId, Span)>> {
        let mut places: Vec<(FileId, Span)> = Vec::new();
        for segment in self.touched(span) {
            let source = match segment.origin {
                Origin::Replaced if span.end <= segment.span.start => {
                    Span::at(segment.source.start)
                }
                Origin::Replaced if span.start >= segment.span.end => Span::at(segment.source.end),
                Origin::Replaced => return None,
                Origin::Copied | Origin::LineEnd => segment.source_of(span),
            };
            match places.last_mut() {
                Some((file, place)) if (*file, place.end) == (segment.file, source.start) => {
                    place.end = source.end
                }
                _ => places.push((segment.file, source)),
            }
        }
        Some(places)
    }

    /// Where an offset of a file is in the text, unless it was replaced or the file has no part in
    /// the text.
    pub fn to_text(&self, file: FileId, at: Offset) -> Option<Offset> {
        let first = self.segments[self.by_file.get(&file)?[0]];
        // The byte-order mark of a later part is before its first segment.
        let at = Some(first.source.start).filter(|&start| start <= 3).unwrap_or(0).max(at);
        // Between two copies, take the later: `at` is then the start of its first token.
        let holders = self.segments_at(file, Span::at(at));
        let copy = holders.filter(|segment| segment.origin == Origin::Copied).last()?;
        Some(copy.span.start.saturating_add(at - copy.source.start))
    }

    /// The shortest stretch of the text that holds all that it has of a span of a file.
    #[cfg(feature = "lsp")]
    pub fn covering(&self, file: FileId, span: Span) -> Option<Span> {
        let in_text = |MappedSpan { span: whole, source, origin, .. }: MappedSpan| {
            let moved =
                |at: Offset| whole.start + (at.clamp(source.start, source.end) - source.start);
            match origin {
                Origin::Copied => Span::new(moved(span.start), moved(span.end)),
                Origin::LineEnd | Origin::Replaced => whole,
            }
        };
        let stretches = self.segments_at(file, span).map(in_text);
        stretches.reduce(|a, b| Span::new(a.start.min(b.start), a.end.max(b.end)))
    }

    /// The segments whose sources overlap or touch a span of a file.
    fn segments_at(&self, file: FileId, span: Span) -> impl Iterator<Item = MappedSpan> {
        let positions = self.by_file.get(&file).map_or(&[][..], Vec::as_slice);
        let from = positions.partition_point(|&it| self.segments[it].source.end < span.start);
        let rest = positions[from..].iter().map(|&it| self.segments[it]);
        rest.take_while(move |segment| segment.source.start <= span.end)
    }

    /// The stretch of the text around `at`, if that stands for other text.
    pub fn replacement_at(&self, at: Offset) -> Option<Span> {
        let segment = self.touched(Span::at(at)).first()?;
        (segment.origin == Origin::Replaced).then_some(segment.span)
    }

    /// The segments that hold the bytes of `span`; for an empty span, the one after it or the last.
    fn touched(&self, span: Span) -> &[MappedSpan] {
        let first = self.segments.partition_point(|it| it.span.start <= span.start);
        let after = self.segments.partition_point(|it| it.span.start < span.end);
        &self.segments[first.saturating_sub(1)..after.max(first)]
    }

    fn push(&mut self, len: usize, file: FileId, source: Span, origin: Origin) {
        let start = self.segments.last().map_or(0, |last| last.span.end);
        // The parser refuses a text whose offsets do not fit.
        let end = start.saturating_add(Offset::try_from(len).unwrap_or(Offset::MAX));
        self.by_file.entry(file).or_default().push(self.segments.len());
        self.segments.push(MappedSpan { span: Span::new(start, end), file, source, origin });
    }
}

/// A text with its map.
#[derive(Clone, Debug, Default)]
pub(crate) struct MappedText<'a> {
    pub text: Cow<'a, str>,
    pub map: SourceMap,
}

impl<'a> MappedText<'a> {
    /// The concatenation of different files. Each starts on a new line, and without a byte-order
    /// mark unless it is the first.
    pub fn join(parts: &[(FileId, &'a str)]) -> MappedText<'a> {
        if let [(file, text)] = *parts {
            return MappedText { text: text.into(), map: SourceMap::identity(file, text) };
        }
        let mut text = String::with_capacity(parts.iter().map(|part| part.1.len() + 1).sum());
        let mut map = SourceMap::default();
        for (position, &(file, whole)) in parts.iter().enumerate() {
            let part = whole.strip_prefix('\u{feff}').filter(|_| position > 0).unwrap_or(whole);
            let source = Span::of(whole.len() - part.len()..whole.len());
            text += part;
            map.push(part.len(), file, source, Origin::Copied);
            if position + 1 < parts.len() && !part.ends_with(['\n', '\r']) {
                text.push('\n');
                map.push(1, file, Span::at(source.end), Origin::LineEnd);
            }
        }
        MappedText { text: text.into(), map }
    }

    /// A joined text with each of the spans, which are in order and apart, replaced by text that is
    /// not empty.
    pub fn replace(&self, replacements: &[(Span, &str)]) -> MappedText<'_> {
        if replacements.is_empty() {
            return MappedText { text: Cow::Borrowed(&self.text), map: self.map.clone() };
        }
        let (mut text, mut map) = (String::with_capacity(self.text.len()), SourceMap::default());
        let end = (Span::at(self.text.len() as Offset), "");
        let mut copied = 0;
        for &(span, new) in replacements.iter().chain([&end]) {
            self.copy(Span::new(copied, span.start), &mut text, &mut map);
            if !new.is_empty() {
                let (file, source) = self.map.to_file(span);
                text += new;
                map.push(new.len(), file, source, Origin::Replaced);
            }
            copied = span.end;
        }
        MappedText { text: text.into(), map }
    }

    /// The text with `spans`, which are in order and apart, moved up to the offset `to`. Each is
    /// followed there by the white space `separator`.
    pub fn move_up(&self, spans: &[Span], to: Offset, separator: &str) -> MappedText<'static> {
        let (mut text, mut map) = (String::with_capacity(self.text.len()), SourceMap::default());
        self.copy(Span::new(0, to), &mut text, &mut map);
        for &span in spans {
            self.copy(span, &mut text, &mut map);
            let (file, source) = self.map.to_file(span);
            text += separator;
            map.push(separator.len(), file, Span::at(source.end), Origin::LineEnd);
        }
        let mut copied = to;
        for span in spans.iter().chain([&Span::at(self.text.len() as Offset)]) {
            self.copy(Span::new(copied, span.start), &mut text, &mut map);
            copied = span.end;
        }
        for positions in map.by_file.values_mut() {
            positions.sort_by_key(|&position| map.segments[position].source);
        }
        MappedText { text: text.into(), map }
    }

    /// Appends a span of this text, and its segments, to another text.
    fn copy(&self, span: Span, text: &mut String, map: &mut SourceMap) {
        *text += &self.text[span.range()];
        for segment in self.map.touched(span) {
            let len = span.end.min(segment.span.end) - span.start.max(segment.span.start);
            map.push(len as usize, segment.file, segment.source_of(span), segment.origin);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{FileId, MappedText, Span};

    const A: FileId = FileId(0);
    const B: FileId = FileId(1);

    #[test]
    fn offsets_go_to_their_files_and_back() {
        let joined = MappedText::join(&[(A, "one two"), (B, "\u{feff}three")]);
        let MappedText { text, map } = joined.replace(&[(Span::new(4, 7), "2")]);
        assert_eq!(text, "one 2\nthree");
        assert_eq!(map.to_file(Span::new(4, 5)), (A, Span::new(4, 7)));
        assert_eq!(map.to_file(Span::new(1, 8)), (A, Span::new(1, 7)));
        assert_eq!(map.to_file(Span::new(7, 11)), (B, Span::new(4, 8)));
        assert_eq!(map.to_file(Span::at(11)), (B, Span::at(8)));
        let back = [(A, 4), (A, 5), (B, 0), (B, 8)].map(|(file, at)| map.to_text(file, at));
        assert_eq!(back, [Some(4), None, Some(6), Some(11)]);
    }

    #[test]
    fn moved_text_keeps_its_place_in_its_file() {
        let joined = MappedText::join(&[(A, "one two"), (B, "x three y")]);
        let MappedText { text, map } = joined.move_up(&[Span::new(10, 15)], 4, " ");
        assert_eq!(text, "one three two\nx  y");
        assert_eq!(map.to_file(Span::new(4, 9)), (B, Span::new(2, 7)));
        assert_eq!(map.to_file(Span::new(0, 13)), (A, Span::new(0, 7)));
        let back = [(A, 4), (B, 0), (B, 2), (B, 8)].map(|(file, at)| map.to_text(file, at));
        assert_eq!(back, [10, 14, 4, 17].map(Some));
        // An edit around the gap leaves the moved text alone.
        let places = map.to_editable(Span::new(14, 18)).unwrap();
        assert_eq!(places, [(B, Span::new(0, 2)), (B, Span::new(7, 9))]);
    }

    #[test]
    fn an_edit_may_cross_files_but_no_replacement() {
        let joined = MappedText::join(&[(A, "one two"), (B, "three")]);
        let places = joined.map.to_editable(Span::new(4, 10));
        assert_eq!(places.unwrap(), [(A, Span::new(4, 7)), (B, Span::new(0, 2))]);
        let map = joined.replace(&[(Span::new(0, 3), "11")]).map;
        assert_eq!(map.to_editable(Span::at(0)).unwrap(), [(A, Span::at(0))]);
        assert_eq!(map.to_editable(Span::at(2)).unwrap(), [(A, Span::at(3))]);
        assert_eq!([Span::at(1), Span::new(0, 4)].map(|span| map.to_editable(span)), [None, None]);
    }
}
