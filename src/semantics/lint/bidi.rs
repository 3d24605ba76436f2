//! Warns of bidirectional control characters, which make an editor display text in a different
//! order from the one it is parsed in.

use super::{Lint, LintKind};
use crate::base::Span;
use crate::semantics::Program;
use crate::syntax::{Kind, Locator, Tree};

/// The first byte of every such character in UTF-8.
const LEAD_BYTE: u8 = 0xe2;

fn reorders(char: char) -> bool {
    matches!(char, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The embeddings, overrides and isolates in a part of the text.
pub(crate) fn controls(text: &str, part: Span) -> impl Iterator<Item = (Span, char)> {
    memchr::memchr_iter(LEAD_BYTE, text[part.range()].as_bytes()).filter_map(move |found| {
        let at = part.start as usize + found;
        let char = text[at..].chars().next().filter(|&char| reorders(char))?;
        Some((Span::of(at..at + char.len_utf8()), char))
    })
}

/// Adds one lint for each string, name or comment that contains a control. Anywhere else a control
/// is already an error.
pub(super) fn check(Program { text, .. }: Program, lints: &mut Vec<Lint>) {
    if controls(text, Span::of(0..text.len())).next().is_none() {
        return;
    }
    for node in Tree::tolerant(text).nodes() {
        let token = match node.kind() {
            Kind::Form | Kind::Invalid => continue,
            Kind::Annotation => Locator::new(text).token(node.span().start),
            _ => node.span(),
        };
        if let Some((span, control)) = controls(text, token).next() {
            let kind = LintKind::BidiControl { token, is_comment: node.is_comment(), control };
            lints.push(Lint { at: span.start, kind });
        }
    }
}
