//! One round of repairs: which are applied together, and where the text moved.

use std::collections::BTreeSet;

use crate::base::{FileId, Span};
use crate::diagnostics::{Diagnostic, Edit, Fix};

/// The errors to repair in this round, each with its fix. A fix that collides with an earlier one
/// is left out: the next round offers it again, if it is still needed.
pub(super) fn choose<'a>(
    errors: impl Iterator<Item = &'a Diagnostic>,
) -> Vec<(&'a Diagnostic, &'a Fix)> {
    let (mut taken, mut chosen) = (BTreeSet::new(), Vec::new());
    for error in errors {
        let Some(fix) = error.certain_fix().filter(|fix| !fix.edits.is_empty()) else { continue };
        if !fix.edits.iter().any(|edit| collides(&taken, edit)) {
            taken.extend(fix.edits.iter().map(|edit| (edit.file, edit.span)));
            chosen.push((error, fix));
        }
    }
    chosen
}

/// Whether an edit overlaps one that is taken. An insertion also collides with an edit that it only
/// touches, since their order would be unclear.
fn collides(taken: &BTreeSet<(FileId, Span)>, &Edit { file, span, .. }: &Edit) -> bool {
    let is_empty = |span: Span| span.start == span.end;
    let neighbours = [taken.range(..(file, span)).next_back(), taken.range((file, span)..).next()];
    neighbours.into_iter().flatten().filter(|other| other.0 == file).any(|&(_, other)| {
        let (start, end) = (span.start.max(other.start), span.end.min(other.end));
        start < end || start == end && (is_empty(span) || is_empty(other))
    })
}

/// The span of each edit before and after it was applied.
#[derive(Clone, Debug)]
pub(super) struct Round(Vec<(Span, Span)>);

impl Round {
    pub fn apply(text: &str, edits: &[&Edit]) -> (String, Round) {
        let mut new = String::with_capacity(text.len());
        let mut moves = Vec::with_capacity(edits.len());
        let mut copied = 0;
        for edit in edits {
            new += &text[copied..edit.span.range().start];
            moves.push((edit.span, Span::of(new.len()..new.len() + edit.text.len())));
            new += &edit.text;
            copied = edit.span.range().end;
        }
        (new + &text[copied..], Round(moves))
    }

    /// Where `span` was before this round. An end of `span` that lies in new text moves out to the
    /// edge of the text that was replaced.
    pub fn span_before(&self, span: Span) -> Span {
        let last_of = |count: usize| self.0[..count].last().copied().unwrap_or_default();
        let (old, new) = last_of(self.0.partition_point(|(_, new)| new.start <= span.start));
        let start = span.start.checked_sub(new.end).map_or(old.start, |past| old.end + past);
        let (old, new) = last_of(self.0.partition_point(|(_, new)| new.start < span.end));
        Span::new(start, start.max(old.end + span.end.saturating_sub(new.end)))
    }
}
