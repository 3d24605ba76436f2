//! Searches for the small edit that repairs an error.
//!
//! A phase reports the place where it could not go on, which may be far from the mistake, and it
//! may report one mistake many times. In
//!
//! ```wat
//! (call $draw (local.get $x)) (local.get $y)
//! ```
//!
//! the validator finds that `call` lacks an operand, and later that a value is left over. The
//! search finds that moving one `)` removes both findings. So there is one error, at that `)`.
//!
//! For each error, syntax errors first:
//!
//! 1. **Focus** (`focus.rs`). The places that the error shows, their neighbours in the token tree,
//!    and the declarations that they refer to count as near.
//! 2. **Propose** (`proposals/`). Near those places, a word or a form is removed, swapped with its
//!    neighbour, added, replaced, wrapped or unwrapped, and a parenthesis is added, removed or moved.
//!    New words come from the grammar, the instruction table and the names in scope. The fixes that
//!    the error's handler offers are proposals too.
//! 3. **Try** (`trial.rs`). The cheapest proposals are made in a copy, which is parsed, resolved and
//!    validated. An edit passes if the error is gone and no new one appears.
//! 4. **Rank** (`search.rs`). An edit costs less if it undoes a common slip, makes the words more
//!    like the rest of the text (`frequency.rs`), agrees with the indentation and with the folded
//!    operands (`style.rs`), and removes other errors too.
//!
//! Costs are in bits, so they can be read as odds. That matters because many edits make a program
//! valid, and only one makes it right. So two kinds of rival take part that are never offered. A
//! *stand-in* is an edit whose words cannot be known, such as "some value is lost here". And "none
//! of these" has a fixed cost. Edits are offered only if the best three together are likelier than
//! all their rivals. None is ever certain, so `wgc fix` applies none.
//!
//! The result for an error is a [`Verdict`]. `handlers/slips.rs` puts that into words, and
//! `hidden.rs` finds the errors that only show once the repair is made.
//!
//! The search counts its steps and never reads a clock (`budget.rs`). Once the steps of a text are
//! used up, the remaining errors stay as their handlers worded them.

mod bits;
mod budget;
mod focus;
mod frequency;
mod hidden;
mod passage;
mod proposals;
mod regions;
mod search;
mod splice;
mod style;
mod trial;

pub(super) use hidden::hidden_errors;
#[cfg(feature = "lsp")]
pub(crate) use search::SAMPLE_REACH;
pub(super) use search::verdicts;

use super::finding::{Finding, Mark};
use super::{Diagnostic, Edit};
use crate::base::Span;
use crate::syntax::ParenError;

/// An error as its handler worded it.
pub(super) struct Worded<'a> {
    pub error: Diagnostic,
    /// Empty for older syntax.
    pub findings: Vec<Finding<'a>>,
    /// Whether the cause is known, so that nothing is searched for. The error may still turn out to
    /// be the consequence of another.
    pub is_settled: bool,
    /// Whether the first fix is so likely that what it leaves or reveals is a further error.
    pub is_fix_trusted: bool,
}

/// The mistake that an edit undoes.
#[derive(Clone, Copy)]
pub(super) enum Slip {
    /// The one that the error's fix at this position undoes.
    Advised(usize),
    Paren(ParenError),
    LostParens,
    ExtraParens,
    /// Some items lack the form around them, such as `(func …)`.
    LostWrapper,
    ExtraWrapper,
    /// A form is around another, and belongs inside it.
    InsideOut,
    Doubled,
    /// Two neighbours are in the wrong order. Holds the second.
    Swapped(Span),
    Extra,
    Lost,
    Wrong,
    /// Something is lost, and the text does not show its words. The edit writes a stand-in.
    Unknown(Gap),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Value,
    Number,
    String,
    Arm,
    Field,
}

#[derive(Clone)]
pub(super) struct Repair {
    pub slip: Slip,
    /// Where the slip is.
    pub span: Span,
    /// In text order.
    pub edits: Vec<Edit>,
}

impl Repair {
    /// What the edits make of `span`, which holds them.
    pub fn result(&self, text: &str, span: Span) -> String {
        splice::Spliced::new(text, span, &self.edits).text
    }
}

/// What the search has found out about one error.
#[derive(Default)]
pub(super) struct Verdict {
    /// The likeliest repair, unless "none of these" is likelier.
    pub best: Option<Repair>,
    /// Whether the slip is likelier to be at the place of `best` than anywhere else.
    pub is_located: bool,
    /// The repairs to offer, the best first. If there are any, they replace the handler's fixes.
    pub offers: Vec<Repair>,
    /// Whether the second offer is about as likely as the first.
    pub is_tied: bool,
    /// The positions of the handler's fixes that are not to be offered in any case.
    pub refuted: Vec<usize>,
    /// The positions of the other errors that `best` removes too.
    pub consequences: Vec<usize>,
    /// The findings that `best` removes from other errors, of which it leaves some.
    pub removed: Vec<Mark>,
    /// Whether the repairs of other errors together remove this one, so that it is not reported.
    pub is_redundant: bool,
    /// Whether other errors show only once `best` is made.
    pub hides_errors: bool,
}
