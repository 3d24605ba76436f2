//! Applies the certain repairs that errors carry, until none is left.
//!
//! One repair often uncovers the next, and some need types that are known only once the text
//! around them parses. So `fix` works in rounds: check, apply what does not collide, check again.

mod round;

use round::Round;

use crate::base::{MAX_TEXT_LEN, Span};
use crate::diagnostics::Diagnostic;
use crate::driver::{Options, check};
use crate::language::Dialect;

/// Real text needs fewer than ten rounds. The limit keeps the work linear on any text.
const MAX_ROUNDS: usize = 40;

/// How many times its size a text may reach, beyond a first megabyte. Some repairs copy text.
const MAX_GROWTH: usize = 32;

/// What [`fix`] made of a text. See there for an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The new text.
    pub text: String,
    /// The repairs, in text order. Empty if the text is as it was.
    pub changes: Vec<Change>,
    /// The errors that are left, with their spans in the new text.
    pub errors: Vec<Diagnostic>,
    rounds: Vec<Round>,
}

/// One repair that [`fix`] applied. See there for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Where the error stood, in the original text.
    pub span: Span,
    /// What was done, in the imperative.
    pub message: String,
}

/// Rewrites old and dialect syntax as today's, and adds missing declarations.
///
/// Only repairs that keep the program's meaning are applied. All other text and every comment
/// stay as they are, and a valid text is never changed. The result is standard text, so
/// [`Options::dialect`] plays no part.
///
/// ```
/// let old = "(func (param i32) (result i32) (get_local 0)) ;; the identity";
/// let fixed = wgc::fix(old, &wgc::Options::default());
/// assert_eq!(fixed.text, "(func (param i32) (result i32) (local.get 0)) ;; the identity");
/// assert_eq!(&old[fixed.changes[0].span.range()], "get_local");
/// assert_eq!(fixed.changes[0].message, "replace `get_local` with `local.get`");
/// assert!(fixed.errors.is_empty());
/// ```
pub fn fix(text: &str, options: &Options) -> Fixed {
    let options = Options { dialect: Dialect::Standard, ..options.clone() };
    let max_len = text.len().saturating_mul(MAX_GROWTH).saturating_add(1 << 20).min(MAX_TEXT_LEN);
    let mut fixed =
        Fixed { text: text.into(), changes: Vec::new(), errors: Vec::new(), rounds: Vec::new() };
    loop {
        fixed.errors = check(&fixed.text, &options);
        fixed.errors.retain(Diagnostic::is_error);
        let (edits, changes) = round::choose(&fixed.errors);
        if edits.is_empty() || fixed.rounds.len() == MAX_ROUNDS {
            break;
        }
        let (text, round) = Round::apply(&fixed.text, &edits);
        if text.len() > max_len {
            break;
        }
        for change in changes {
            fixed.changes.push(Change { span: fixed.original_span(change.span), ..change });
        }
        fixed.text = text;
        fixed.rounds.push(round);
    }
    fixed.changes.sort_by_key(|change| change.span);
    fixed
}

impl Fixed {
    /// Where a span of the new text was in the original.
    pub(crate) fn original_span(&self, span: Span) -> Span {
        self.rounds.iter().rev().fold(span, |span, round| round.span_before(span))
    }
}
