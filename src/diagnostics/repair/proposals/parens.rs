//! Edits that add, remove or move parentheses.

use super::Proposer;
use crate::base::{Offset, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::repair::bits::Bits;
use crate::diagnostics::repair::focus::{Distance, FAR};
use crate::diagnostics::repair::{Slip, style};
use crate::language::lex::TokenKind;
use crate::language::{Form, Op};
use crate::syntax::{Evidence, ParenError};

const LOST_OR_EXTRA: Bits = 1.0;
const MOVED: Bits = 3.0;
/// For each further word or form that a moved `)` passes.
const MOVED_FURTHER: Bits = 0.7;
const LOST_PAIR: Bits = 2.0;
const EXTRA_PAIR: Bits = 6.0;

const REACH: Distance = 4;

/// How many places are tried for one `)`.
const MAX_PLACES: usize = 5;

/// How many misaligned lines are taken as signs of a wrong `)`.
const MAX_SIGNS: usize = 6;

impl Proposer<'_, '_> {
    pub(super) fn parentheses(&mut self) {
        match self.passage().balance {
            0 => {
                self.moved_near();
                self.moved_by_indentation();
                self.pairs();
            }
            1 => self.unclosed(),
            -1 => self.unopened(),
            _ => {}
        }
    }

    /// The last lexemes before the first misaligned lines.
    fn signs(&self) -> Vec<usize> {
        let lines = style::misaligned_lines(self.cx.text, self.passage().span).into_iter();
        let before = |end: Offset| self.passage().position_at(end).checked_sub(1);
        lines.filter_map(before).take(MAX_SIGNS).collect()
    }

    /// The lexemes near the error, those before misaligned lines, and the last one.
    fn suspects(&self) -> Vec<usize> {
        let last = self.passage().all.len().checked_sub(1);
        self.near.within(FAR - 1).chain(self.signs()).chain(last).collect()
    }

    fn unclosed(&mut self) {
        let passage = self.passage();
        for position in self.suspects() {
            let own = self.at(position);
            if own.kind == TokenKind::LParen && own.form.is_none() && own.op.is_none() {
                let paren = Span::new(own.span.start, own.span.start + 1);
                let slip = Slip::Paren(ParenError::ExtraOpener);
                self.add(position, slip, paren, vec![Edit::replace(paren, "")], LOST_OR_EXTRA);
            }
            // The form that is innermost after the lexeme.
            let open = match own.opens() {
                true => Some(position),
                false => passage.ancestors(position).nth(own.closes().into()),
            };
            if let Some(open) = open {
                let (end, evidence) = (own.span.end, self.evidence_after(position));
                let slip = Slip::Paren(ParenError::Unclosed { end, evidence });
                let edits = vec![Edit::insert(end, ")")];
                self.add(position, slip, self.at(open).span, edits, LOST_OR_EXTRA);
            }
        }
    }

    fn evidence_after(&self, position: usize) -> Evidence {
        let next = self.passage().all.get(position + 1);
        match next.is_none_or(|next| self.cx.editor.indentation(next.span.start).is_some()) {
            true => Evidence::Indentation,
            false => Evidence::Contents,
        }
    }

    fn unopened(&mut self) {
        let passage = self.passage();
        let surplus = passage.all.iter().find(|it| it.closes() && it.parent.is_none());
        let slip = Slip::Paren(ParenError::Unopened { surplus: surplus.map(|it| it.span) });
        for position in self.bare_heads() {
            let span = self.at(position).span;
            self.add(position, slip, span, vec![Edit::insert(span.start, "(")], LOST_OR_EXTRA);
        }
        for position in self.suspects() {
            let own = self.at(position);
            if own.closes() {
                let form = own.parent.map(|open| self.at(open).span);
                let slip = Slip::Paren(ParenError::ExtraCloser { form });
                self.add(
                    position,
                    slip,
                    own.span,
                    vec![Edit::replace(own.span, "")],
                    LOST_OR_EXTRA,
                );
            }
        }
    }

    fn bare_heads(&self) -> Vec<usize> {
        (0..self.passage().all.len()).filter(|&it| self.may_be_head(it)).collect()
    }

    /// Whether the lexeme is a bare keyword that could start a form. In flat code that holds for
    /// nearly every word, so there only those near the error count.
    fn may_be_head(&self, position: usize) -> bool {
        let own = self.at(position);
        let is_in_fold = own.parent.and_then(|it| self.at(it).op).is_some_and(Op::is_plain);
        let is_likely = || {
            !self.passage().has_flat_code
                || self.near.distances[position] <= REACH
                || is_in_fold
                || self.passage().following(position).take(2).any(|it| self.at(it).opens())
                || self.passage().all[position..].iter().take(4).any(|it| it.closes())
        };
        own.kind == TokenKind::Keyword
            && (Form::is_keyword(own.word) || own.op.is_some_and(|op| op != Op::End) && is_likely())
    }

    /// Moves the `)` at `closer` to the end of the lexeme at `to`.
    fn add_move(&mut self, position: usize, closer: usize, to: usize, cost: Bits) {
        let (from, to) = (self.at(closer).span, self.at(to).span.end);
        let edits = vec![self.cx.editor.remove_paren(from), Edit::insert(to, ")")];
        self.add(position, Slip::Paren(ParenError::Misplaced { to }), from, edits, cost);
    }

    /// Moves the `)` of each form near the error over the next or the previous few items.
    fn moved_near(&mut self) {
        let passage = self.passage();
        for open in self.near.within(REACH).filter(|&it| passage.all[it].last > it) {
            let closer = self.at(open).last;
            let later: Vec<usize> = passage.following(open).take(MAX_PLACES * 20).collect();
            for (passed, &item) in few(&later) {
                self.add_move(open, closer, self.at(item).last, moving_over(passed));
            }
            let earlier: Vec<usize> = passage.preceding(closer).take(MAX_PLACES).collect();
            for (passed, &item) in earlier.iter().enumerate() {
                self.add_move(open, closer, item - 1, moving_over(passed));
            }
        }
    }

    /// Moves a `)` between the ends of two lines that the indentation points to. This also mends
    /// the `)`s in between, each of which closed the wrong form.
    fn moved_by_indentation(&mut self) {
        let (passage, signs) = (self.passage(), self.signs());
        let Some(&first) = signs.first().filter(|_| self.near.is_home) else { return };
        let mut ends = signs.clone();
        ends.extend(passage.ancestors(first).take(MAX_PLACES).map(|open| self.at(open).last));
        ends.push(passage.all.len() - 1);
        for &sign in signs.iter().take(MAX_SIGNS / 2) {
            for &end in ends.iter().filter(|&&end| end > sign) {
                for (closer, to) in [(sign, end), (end, sign)] {
                    if self.at(closer).closes() {
                        self.add_move(sign, closer, to, MOVED);
                    }
                }
            }
        }
    }

    /// Encloses a bare keyword and what follows it, or removes a form's parentheses.
    fn pairs(&mut self) {
        let passage = self.passage();
        for position in self.bare_heads() {
            let own = self.at(position);
            if own.op.is_some() && passage.has_flat_code && self.near.distances[position] > 2 {
                continue;
            }
            let items: Vec<usize> = passage.items_from(position).collect();
            self.budget.spend(items.len());
            let indent = |item: usize| self.cx.editor.indentation(self.at(item).span.start);
            let own_indent = indent(position).map_or(usize::MAX, str::len);
            let is_outside = |&item: &usize| indent(item).is_some_and(|it| it.len() <= own_indent);
            let by_indentation = items[1..].iter().position(is_outside).map(|it| &items[it]);
            for &item in few(&items).map(|it| it.1).chain(by_indentation) {
                let span = own.span.to(passage.item_span(item));
                let edits = vec![Edit::insert(span.start, "("), Edit::insert(span.end, ")")];
                self.add(position, Slip::LostParens, own.span, edits, LOST_PAIR);
            }
        }
        for open in self.near.within(1).filter(|&it| passage.all[it].last > it) {
            let (start, closer) = (self.at(open).span.start, self.at(self.at(open).last).span);
            let opener = Span::new(start, start + 1);
            let edits = [opener, closer].map(|paren| self.cx.editor.remove_paren(paren));
            self.add(open, Slip::ExtraParens, passage.item_span(open), edits.into(), EXTRA_PAIR);
        }
    }
}

fn moving_over(further: usize) -> Bits {
    MOVED + MOVED_FURTHER * further.min(MAX_PLACES) as Bits
}

/// The first few of `items` and the last one, with their positions.
fn few(items: &[usize]) -> impl Iterator<Item = (usize, &usize)> {
    items
        .iter()
        .enumerate()
        .filter(|&(position, _)| position < MAX_PLACES || position + 1 == items.len())
}
