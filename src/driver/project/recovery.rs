//! The errors of conditional text that has a bad token, or parentheses that do not pair up.
//!
//! Each variant of such a text is still parsed, and the parser reports these errors, here called
//! slips. They count as errors of the whole module, whatever the values of the variables.

use std::collections::BTreeSet;

use super::Project;
use super::check::Variant;
use super::merge::Distinct;
use super::text::Joined;
use crate::base::Span;
use crate::diagnostics::{Diagnostic, Stage, syntax_error};
use crate::syntax::SyntaxError;

impl Project<'_> {
    /// Takes the errors about tokens and parentheses out of `variants`. Returns them with the
    /// errors in the annotations, and with errors for the faults that no variant reported.
    pub(super) fn take_slips(&self, joined: &Joined, variants: &mut [Variant]) -> Vec<Diagnostic> {
        let mut errors = joined.errors.clone();
        if !joined.conditionals.is_malformed() {
            return errors;
        }
        let doubtful = take_agreed(variants, &mut errors);
        let offset = |error: &Diagnostic| joined.text.map.to_text(error.file(), error.span().start);
        let mut reported = BTreeSet::from_iter(errors.iter().filter_map(offset));
        for fault in &joined.conditionals.faults {
            let span = fault.span();
            if reported.range(span.start..span.end).next().is_none() {
                let found = fault.errors(&joined.text.text[span.range()]);
                errors.extend(self.word_in(joined, span, &found));
                reported.insert(span.start);
            }
        }
        if !errors.iter().any(Diagnostic::is_about_parens) {
            errors.extend(doubtful);
        }
        let mut others = variants.iter().flat_map(|variant| &variant.diagnostics);
        if errors.is_empty() && !others.any(|(error, _)| error.code.precedes_validation()) {
            let whole = Span::of(0..joined.text.text.len());
            return self.word_in(joined, whole, &joined.conditionals.malformed);
        }
        errors
    }

    /// Turns `errors` into diagnostics. Their spans are relative to the start of `part` in the
    /// joined text.
    fn word_in(&self, joined: &Joined, part: Span, errors: &[SyntaxError]) -> Vec<Diagnostic> {
        let word = |error| {
            let mut error = syntax_error(&joined.text.text[part.range()], error);
            let edits = error.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
            let labels = error.labels.iter_mut().map(|label| &mut label.span);
            for span in labels.chain(edits.map(|edit| &mut edit.span)) {
                *span = Span::new(part.start + span.start, part.start + span.end);
            }
            error
        };
        self.moved_to_files(&joined.text, errors.iter().map(word).collect())
    }
}

/// Moves the slips from `variants` to `agreed`. A slip about parentheses is kept only if every
/// variant that contains its position reports it. Returns the first slip that is not kept.
///
/// In `(func (@if $a (@then (drop (i32.const 1) nop)))`, the `(@if` ends with the function's `)`.
/// So the variant without the arm blames `(func`, and only the one with the arm blames `(drop`.
fn take_agreed(variants: &mut [Variant], agreed: &mut Vec<Diagnostic>) -> Option<Diagnostic> {
    let mut slips = Distinct::new();
    for (position, variant) in variants.iter_mut().enumerate() {
        let is_slip =
            |error: &Diagnostic| error.is_about_parens() || error.code.stage() == Stage::Tokens;
        for (error, _) in variant.diagnostics.extract_if(.., |(error, _)| is_slip(error)) {
            slips.add(&error, [position]);
        }
    }
    let mut doubtful = None;
    for (error, reporters) in slips.list {
        let has_place =
            |it: &&Variant| it.text.map.to_text(error.file(), error.span().start).is_some();
        if error.is_about_parens() && reporters.len() < variants.iter().filter(has_place).count() {
            doubtful.get_or_insert(error);
        } else {
            agreed.push(error);
        }
    }
    doubtful
}
