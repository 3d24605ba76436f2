//! Finds where each conditional annotation ends, in a text whose parentheses do not pair up.
//!
//! Counting alone would let an arm that lacks a `)` take in the text after it. So an arm also ends
//! at its `(@else`, at a `)` that is aligned with it, and at a line that is indented no deeper:
//!
//! ```wat
//! (@if $a
//!   (@then
//!     (func $one (drop (i32.const 1))))
//! (func $two)
//! ```
//!
//! The annotations get their own `)` first. What is lost or extra then lies in an arm's content,
//! here in `$one`, where the parser finds it as in any other text.

use super::Annotation;
use crate::base::{Offset, Span};
use crate::language::FIELD_KEYWORDS;
use crate::language::lex::TokenKind;
use crate::syntax::balance::{Placed, head_of, placed_tokens};
use crate::syntax::{comments, typos};

/// The most extra `)` that are looked past for one that is aligned with its arm.
const MAX_EXTRA: usize = 3;

#[derive(Default)]
pub(super) struct Extents {
    /// The annotations and their conditions, in the order of their starts. One that lacks its `)`
    /// ends with its last token.
    pub spans: Vec<Span>,
    /// For each line in an arm, the indentation that it has only because it is in that arm.
    pub extra_indentation: Vec<Span>,
}

/// An annotation, or the condition of one, whose end is not known yet.
struct Open {
    /// `None` for a condition.
    annotation: Option<Annotation>,
    opener: Placed,
    /// Its position in [`Extents::spans`].
    position: usize,
    /// How many other forms are open inside it.
    depth: usize,
    /// How many arms an `(@if` has so far.
    arms: usize,
    is_empty: bool,
    /// Whether all of its content is on later lines, and indented deeper than its opener.
    is_block: bool,
    /// Whether it is an arm that is not indented under its `(@if`, as in wasm_of_ocaml's runtime.
    is_level_with_if: bool,
    /// Whether a `(@then` is open around it.
    is_in_then: bool,
    /// How many bytes of indentation it and the arms around it add to a line.
    indentation: usize,
}

struct Search<'a> {
    text: &'a str,
    /// How many more `(` than `)` the text has. At least 1, since two slips may cancel out.
    missing: usize,
    /// How many more `)` than `(` it has.
    extra: usize,
    open: Vec<Open>,
    /// The end of the last token that was dealt with.
    end: Offset,
    found: Extents,
}

pub(super) fn find(text: &str) -> Extents {
    let (mut opened, mut closed) = (0_usize, 0_usize);
    for token in comments::tokens(text) {
        opened += usize::from(token.kind.opens());
        closed += usize::from(token.kind == TokenKind::RParen);
    }
    let (missing, extra) = (opened.saturating_sub(closed).max(1), closed.saturating_sub(opened));
    let found = Extents::default();
    let mut search = Search { text, missing, extra, open: Vec::new(), end: 0, found };
    let mut closers = Vec::new();
    for placed in placed_tokens(text) {
        if placed.token.kind == TokenKind::RParen {
            closers.push(placed);
        } else {
            search.close(&closers, Some(placed));
            closers.clear();
            search.add(placed);
        }
    }
    search.close(&closers, None);
    search.found
}

impl Search<'_> {
    /// Shares out a run of `)` among what is open. `next` is the token after the run.
    fn close(&mut self, mut closers: &[Placed], next: Option<Placed>) {
        while let Some(mut innermost) = self.open.pop() {
            let Some(count) = self.closers_taken(&innermost, closers, next) else {
                innermost.depth = innermost.depth.saturating_sub(closers.len());
                return self.open.push(innermost);
            };
            let (taken, rest) = closers.split_at(count.min(closers.len()));
            self.end = taken.last().map_or(self.end, |last| last.token.span.end);
            self.found.spans[innermost.position].end = self.end;
            closers = rest;
        }
    }

    /// How many of `closers` lie within `open`, its own included. `None` if it goes on after them.
    fn closers_taken(
        &self,
        open: &Open,
        closers: &[Placed],
        next: Option<Placed>,
    ) -> Option<usize> {
        let by_count = (closers.len() > open.depth).then_some(open.depth + 1);
        let if_over = |is_over: bool| by_count.or(is_over.then_some(closers.len()));
        match (open.annotation, next) {
            (Some(Annotation::Then | Annotation::Else), _) => self.end_of_arm(open, closers, next),
            (_, None) => if_over(true),
            (Some(Annotation::String | Annotation::Char), Some(next)) => {
                if_over(match next.token.kind {
                    TokenKind::String | TokenKind::Invalid => false,
                    TokenKind::Id | TokenKind::Number => next.starts_line,
                    _ => true,
                })
            }
            (Some(Annotation::If), Some(next)) if open.arms > 0 => {
                if_over(open.arms > 1 || !self.is_else_of(open, next))
            }
            (Some(Annotation::If), Some(next))
                if self.annotation(next) == Some(Annotation::Then) =>
            {
                None
            }
            (Some(Annotation::If) | None, Some(next)) => if_over(self.ends_condition(open, next)),
        }
    }

    fn end_of_arm(&self, arm: &Open, closers: &[Placed], next: Option<Placed>) -> Option<usize> {
        let branch = self.open.last()?;
        let has_else = arm.annotation == Some(Annotation::Then)
            && next.is_some_and(|next| self.is_else_of(branch, next));
        let is_aligned = |closer: &Placed| closer.starts_line && closer.indent == arm.opener.indent;
        let near = &closers[..closers.len().min(arm.depth + 1 + self.extra.min(MAX_EXTRA))];
        if let Some(before) = near.iter().position(is_aligned)
            && arm.is_block
            && arm.depth <= before + self.missing
            // In `)) (@else`, one `)` is too many: ending the `(@if` would leave none for an outer arm.
            && !(has_else && self.extra > 0 && closers.len() == before + 2)
        {
            return Some(before + 1);
        }
        // After the content's own, one `)` closes the arm, one its `(@if`, and one an outer arm.
        let spare = closers.len().saturating_sub(arm.depth);
        if has_else && !(branch.is_in_then && spare >= 3) {
            return Some(closers.len());
        }
        if spare >= 2 {
            return Some(arm.depth + 1);
        }
        let is_over = next.is_none_or(|next| {
            let deepest_outside = arm.opener.indent.checked_sub(arm.is_level_with_if.into());
            let is_outdented = next.starts_line && Some(next.indent) <= deepest_outside;
            is_outdented && arm.depth + 2 <= closers.len() + self.missing
                || spare == 1 && self.extra == 0
                || branch.is_in_then && self.annotation(next) == Some(Annotation::Else)
        });
        // The last `)` is left for the `(@if`.
        is_over.then_some(closers.len().saturating_sub(1).max(1))
    }

    /// Whether `next` is an `(@else`, and is not outdented to an `(@if` around `branch`.
    fn is_else_of(&self, branch: &Open, next: Placed) -> bool {
        self.annotation(next) == Some(Annotation::Else)
            && !(branch.is_in_then && next.starts_line && next.indent < branch.opener.indent)
    }

    /// Whether `next` is no part of a half-typed condition, as the line after `(@if (not $a` is not.
    fn ends_condition(&self, open: &Open, next: Placed) -> bool {
        let word = match next.token.kind {
            TokenKind::Annotation => return true,
            TokenKind::LParen => head_of(self.text, next.token),
            _ => &self.text[next.token.span.range()],
        };
        let is_code = FIELD_KEYWORDS.contains(&word) || typos::is_instruction(word);
        next.starts_line && (is_code || next.indent <= open.opener.indent)
    }

    /// Takes a token that is no `)`.
    fn add(&mut self, placed: Placed) {
        let (span, annotation) = (placed.token.span, self.annotation(placed));
        self.end = span.end;
        self.read_layout(placed);
        let parent = self.open.last_mut();
        let is_in_if = parent.as_ref().is_some_and(|it| it.annotation == Some(Annotation::If));
        let is_arm = annotation.is_some_and(Annotation::is_arm);
        let is_tracked =
            if is_in_if { placed.token.kind.opens() } else { annotation.is_some() && !is_arm };
        if !is_tracked {
            parent.into_iter().for_each(|it| it.depth += usize::from(placed.token.kind.opens()));
            return;
        }
        let mut open = Open {
            annotation,
            opener: placed,
            position: self.found.spans.len(),
            depth: 0,
            arms: 0,
            is_empty: true,
            is_block: true,
            is_level_with_if: false,
            is_in_then: false,
            indentation: 0,
        };
        if let Some(parent) = parent {
            parent.arms += usize::from(is_arm);
            open.is_level_with_if =
                is_arm && placed.starts_line && placed.indent <= parent.opener.indent;
            open.is_in_then = parent.is_in_then || parent.annotation == Some(Annotation::Then);
            open.indentation = parent.indentation;
        }
        self.found.spans.push(span);
        self.open.push(open);
    }

    /// Notes how a token in an arm is indented.
    fn read_layout(&mut self, placed: Placed) {
        let (text, annotation) = (self.text, self.annotation(placed));
        let [.., branch, arm] = &mut self.open[..] else { return };
        if !arm.annotation.is_some_and(Annotation::is_arm) {
            return;
        }
        let is_first = std::mem::take(&mut arm.is_empty);
        if !placed.starts_line {
            arm.is_block &= !is_first;
            return;
        }
        arm.is_block &= placed.indent > arm.opener.indent || annotation == Some(Annotation::If);
        let blanks_before = |placed: Placed| {
            let before = &text[..placed.token.span.start as usize];
            before.len() - before.trim_end_matches([' ', '\t']).len()
        };
        if is_first && branch.opener.starts_line && !arm.is_level_with_if {
            arm.indentation += blanks_before(placed).saturating_sub(blanks_before(branch.opener));
        }
        let (end, len) = (placed.token.span.start, arm.indentation.min(blanks_before(placed)));
        self.found.extra_indentation.extend((len > 0).then(|| Span::new(end - len as Offset, end)));
    }

    fn annotation(&self, placed: Placed) -> Option<Annotation> {
        let is_annotation = placed.token.kind == TokenKind::Annotation;
        is_annotation.then(|| Annotation::named(head_of(self.text, placed.token)))?
    }
}
