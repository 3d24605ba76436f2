//! The errors that advice has for old constructs, and the standard errors that they replace.

use crate::base::Span;
use crate::diagnostics::{self, Code, Diagnostic};
use crate::language::lex;

pub(super) struct Findings<'a> {
    text: &'a str,
    errors: Vec<Diagnostic>,
    explained: Vec<Span>,
}

impl<'a> Findings<'a> {
    pub fn new(text: &'a str) -> Findings<'a> {
        Findings { text, errors: Vec::new(), explained: Vec::new() }
    }

    /// Adds an error in place of those that start in `explains`.
    pub fn add(&mut self, error: Diagnostic, explains: Span) {
        self.errors.push(error);
        self.explain(explains);
    }

    /// Drops the standard errors that start in `span`: they echo an error that was added.
    pub fn explain(&mut self, span: Span) {
        self.explained.push(span);
    }

    /// Takes the repairs from the errors whose place `must_wait`.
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

    pub fn has_certain_fix(&self) -> bool {
        self.errors.iter().flat_map(|error| &error.fixes).any(|fix| fix.certain)
    }

    /// `errors` are in text order, and stay so.
    pub fn merge_into(mut self, errors: &mut Vec<Diagnostic>) {
        self.explained.sort();
        let mut explained = self.explained.iter().peekable();
        let (mut end, mut next_token) = (0, None);
        errors.retain(|error| {
            let at = error.span().start;
            while let Some(span) = explained.next_if(|span| span.start <= at) {
                if span.end > end {
                    (end, next_token) = (span.end, Some(lex::token_at(self.text, span.end).start));
                }
            }
            // Where an immediate is missing, the parser blames the token after the construct.
            let is_echo = at < end || error.code == Code::UnexpectedToken && next_token == Some(at);
            !is_echo || error.code < Code::UnexpectedToken
        });
        errors.append(&mut self.errors);
        diagnostics::sort(errors);
    }
}
