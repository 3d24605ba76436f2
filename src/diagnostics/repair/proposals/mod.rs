//! Proposes the edits that might repair an error, each with a first cost.
//!
//! The cost has three parts: how rare the slip is that the edit undoes, how far the edit is from
//! the error, and how much less usual the words are after the edit.

mod declarations;
mod forms;
mod nesting;
mod parens;
mod vocabulary;
mod words;

use foldhash::HashSet;

use super::Slip;
use super::bits::Bits;
use super::budget::Budget;
use super::focus::Neighbourhood;
use super::frequency::Frequencies;
use super::passage::{Nested, Passage};
use crate::base::{CompactSort, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
pub(super) use declarations::{UnknownName, naming_places};

/// The cost of each step of distance from the error.
const PER_STEP: Bits = 0.6;

/// Word counts in one text are thin evidence, so their verdict counts only in part.
const TRUST_IN_FREQUENCIES: f32 = 0.75;

/// The most that word counts can say for an edit.
const MAX_GAIN: Bits = 14.0;

pub(super) struct Proposal {
    pub slip: Slip,
    /// Where the slip is.
    pub span: Span,
    /// In text order.
    pub edits: Vec<Edit>,
    pub cost: Bits,
}

/// Makes the proposals for one region.
pub(super) struct Proposer<'p, 'a> {
    pub cx: &'p FixContext<'a>,
    pub near: &'p Neighbourhood<'a>,
    /// The first finding of the error.
    pub finding: Finding<'a>,
    /// The names that the text uses and nothing declares.
    pub unknown_names: &'p [UnknownName<'a>],
    pub frequencies: &'p mut Frequencies<'a>,
    pub budget: &'p Budget,
    pub found: &'p mut Vec<Proposal>,
}

impl<'p, 'a> Proposer<'p, 'a> {
    pub fn propose(&mut self, with_words: bool) {
        self.parentheses();
        // No other edit balances a region.
        if self.passage().balance == 0 {
            self.repetitions_and_swaps();
            self.declarations();
            self.nesting();
            self.lost_and_extra_forms();
            if with_words {
                self.lost_and_wrong_words();
            }
        }
    }

    fn passage(&self) -> &'p Passage<'a> {
        &self.near.passage
    }

    fn at(&self, position: usize) -> &'p Nested<'a> {
        &self.near.passage.all[position]
    }

    /// A proposal near the lexeme at `position`, without regard to its words.
    fn fixed(
        &self,
        position: usize,
        slip: Slip,
        span: Span,
        mut edits: Vec<Edit>,
        cost: Bits,
    ) -> Proposal {
        self.budget.propose();
        edits.compact_sort_by_key(|edit| edit.span);
        let cost = cost + PER_STEP * Bits::from(self.near.distances[position]);
        Proposal { slip, span, edits, cost }
    }

    /// As [`Self::fixed`], with the cost of the changed words.
    fn weighed(
        &mut self,
        position: usize,
        slip: Slip,
        span: Span,
        edits: Vec<Edit>,
        cost: Bits,
    ) -> Proposal {
        let mut proposal = self.fixed(position, slip, span, edits, cost);
        let change = self.frequencies.cost_of_change(self.cx.text, self.passage(), &proposal.edits);
        proposal.cost += (TRUST_IN_FREQUENCIES * change).max(-MAX_GAIN);
        proposal
    }

    fn add(&mut self, position: usize, slip: Slip, span: Span, edits: Vec<Edit>, cost: Bits) {
        if !self.budget.is_spent() {
            let proposal = self.weighed(position, slip, span, edits, cost);
            self.found.push(proposal);
        }
    }

    /// Proposes to write `text` after the lexeme at `position`.
    fn add_after(&mut self, position: usize, slip: Slip, text: &str, cost: Bits) {
        let edit = Edit::insert(self.at(position).span.end, format!(" {text}"));
        let proposal = self.fixed(position, slip, edit.span, vec![edit], cost);
        self.found.push(proposal);
    }
}

/// Sorts `proposals`, the cheapest first, and keeps one of those that have the same edits.
pub(super) fn in_order(mut proposals: Vec<Proposal>) -> Vec<Proposal> {
    proposals.compact_sort_by(|a, b| a.cost.total_cmp(&b.cost));
    let mut seen = HashSet::default();
    proposals.retain(|it| matches!(it.slip, Slip::Advised(_)) || seen.insert(it.edits.clone()));
    proposals
}
