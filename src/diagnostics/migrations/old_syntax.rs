//! The errors for old constructs, and the findings that those explain.

use std::hash::{Hash, Hasher};

use super::context::is_lexical;
use crate::base::{CompactSort, Span};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::{Code, Diagnostic};

use crate::syntax::{SyntaxError, SyntaxErrorKind};

/// A construct of an older syntax or a dialect. The parser has no finding that describes it, so the
/// migration that recognises the construct also supplies its error.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::diagnostics) struct OldConstruct(pub Box<Diagnostic>);

impl Hash for OldConstruct {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.span().hash(state);
    }
}

pub(super) struct OldSyntax<'a> {
    cx: &'a FixContext<'a>,
    pub(super) errors: Vec<Diagnostic>,
    explained: Vec<Span>,
}

impl<'a> OldSyntax<'a> {
    pub(super) fn new(cx: &'a FixContext<'a>) -> OldSyntax<'a> {
        OldSyntax { cx, errors: Vec::new(), explained: Vec::new() }
    }

    /// Adds an error in place of the findings that start in `explains`. Text with unbalanced
    /// parentheses gets no such error, since it may resemble old syntax by accident.
    pub fn add(&mut self, error: Diagnostic, explains: Span) {
        if !self.cx.parsed.is_unbalanced_at(error.span().start) {
            self.errors.push(error);
            self.explain(explains);
        }
    }

    /// Marks the findings that start in `span` as caused by an old construct.
    pub fn explain(&mut self, span: Span) {
        self.explained.push(span);
    }

    /// Removes the repairs of each error for whose span `must_wait` holds.
    pub fn withhold_where(&mut self, must_wait: impl Fn(Span) -> bool) {
        let waiting = self.errors.iter_mut().filter(|error| must_wait(error.span()));
        waiting.for_each(|error| error.fixes.clear());
    }

    /// Runs `find`. If `must_wait`, the errors that it adds come without their repairs.
    pub fn withholding(&mut self, must_wait: bool, find: impl FnOnce(&mut Self)) {
        let before = self.errors.len();
        find(self);
        if must_wait {
            self.errors[before..].iter_mut().for_each(|error| error.fixes.clear());
        }
    }

    /// Whether some error is about old syntax, and not about a dialect or a likely slip.
    pub fn has_old_syntax(&self) -> bool {
        self.errors.iter().any(|error| error.code == Code::OldSyntax)
    }

    /// Marks every repair so far as uncertain, and points at `place` as the reason.
    pub fn doubt_all(&mut self, place: Span, why: &str) {
        for error in &mut self.errors {
            error.fixes.iter_mut().for_each(|fix| fix.certain = false);
            *error = error.clone().label(place, why);
        }
    }

    /// Removes the findings that an old construct has caused. `findings` are in text order.
    pub fn unexplained<'f>(&self, mut findings: Vec<Finding<'f>>) -> Vec<Finding<'f>> {
        let mut explained = self.explained.clone();
        explained.compact_sort();
        let mut explained = explained.into_iter().peekable();
        let (mut end, mut next_token) = (0, None);
        findings.retain(|&finding| {
            let at = finding.at();
            while let Some(span) = explained.next_if(|span| span.start <= at) {
                if span.end > end {
                    (end, next_token) = (span.end, Some(self.cx.locator.token(span.end).start));
                }
            }
            match finding {
                Finding::Syntax(error) if is_lexical(error) => true,
                // Where an immediate is missing, the parser blames the token after the construct.
                Finding::Syntax(SyntaxError {
                    kind: SyntaxErrorKind::Unexpected(_) | SyntaxErrorKind::MissingDollar,
                    ..
                }) => at >= end && next_token != Some(at),
                _ => at >= end,
            }
        });
        findings
    }
}
