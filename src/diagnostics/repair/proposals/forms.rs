//! Edits that remove, swap or add whole words and forms.

use super::Proposer;
use crate::base::Span;
use crate::diagnostics::Edit;
use crate::diagnostics::repair::bits::Bits;

use crate::diagnostics::repair::focus::Distance;
use crate::diagnostics::repair::{Gap, Slip};
use crate::language::{Form, Op};
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::typos::is_type_word;

const DOUBLED: Bits = 1.0;
/// A long form is not repeated by chance.
const DOUBLED_LONG: Bits = -12.0;
const DOUBLED_TYPE: Bits = 5.0;
const SWAPPED: Bits = 3.0;
const EXTRA_FORM: Bits = 6.0;
const LOST_VALUE: Bits = 1.0;
const LOST_ARM: Bits = 4.0;

const REACH: Distance = 3;

/// A form of up to this many lexemes is short.
const SHORT: usize = 12;

impl Proposer<'_, '_> {
    pub(super) fn repetitions_and_swaps(&mut self) {
        let passage = self.passage();
        for position in 0..passage.all.len() {
            let own = self.at(position);
            let is_near = self.near.distances[position] <= REACH;
            // A word, or a form's keyword, with the word after it.
            if let Some(first) = own.word_span()
                && let Some(next) = passage.all.get(position + 1).filter(|next| next.is_word())
            {
                if own.word == next.word {
                    let edits = vec![self.cx.editor.remove(next.span)];
                    // `(param i32 i32)` does not look like a slip.
                    let is_usual = is_type_word(own.word) && self.finding.is_about_types();
                    let (slip, cost) = if is_usual {
                        (Slip::Extra, DOUBLED_TYPE)
                    } else {
                        (Slip::Doubled, DOUBLED)
                    };
                    self.add(position, slip, next.span, edits, cost);
                } else if is_near {
                    self.add_swap(position, first, next.span);
                }
            }
            let Some(next) = passage.following(position).next() else { continue };
            let symbols = |item: usize| &passage.symbols[item..=passage.all[item].last];
            let (first, second) = (passage.item_span(position), passage.item_span(next));
            if own.opens() && symbols(position) == symbols(next) {
                self.add_doubled_form(next, second);
            } else if is_near && (own.opens() || self.at(next).opens()) {
                self.add_swap(position, first, second);
            }
        }
        if passage.has_flat_code {
            self.flat_instructions();
        }
        self.doubled_field();
    }

    fn add_doubled_form(&mut self, position: usize, span: Span) {
        let edits = vec![self.cx.editor.cut(span)];
        // Nor does `(field i32) (field i32)`.
        if self.at(position).form.is_some_and(|form| form != Form::Result)
            && self.finding.is_about_types()
        {
            return self.add(position, Slip::Extra, span, edits, DOUBLED_TYPE);
        } else if self.at(position).last - position < SHORT {
            return self.add(position, Slip::Doubled, span, edits, DOUBLED);
        }
        self.found.push(self.fixed(position, Slip::Doubled, span, edits, DOUBLED_LONG));
    }

    fn add_swap(&mut self, position: usize, first: Span, second: Span) {
        let text = |span: Span| &self.cx.text[span.range()];
        self.budget.spend(first.to(second).range().len() / 16);
        let edits = vec![Edit::replace(first, text(second)), Edit::replace(second, text(first))];
        self.add(position, Slip::Swapped(second), first, edits, SWAPPED);
    }

    /// Treats a flat instruction with its immediates as one item, which may be doubled or swapped.
    fn flat_instructions(&mut self) {
        let passage = self.passage();
        let is_flat = |&position: &usize| {
            passage.all[position].op.is_some() && passage.all[position].is_word()
        };
        let last_of = |position: usize| {
            let immediates =
                passage.following(position).take_while(|&it| passage.all[it].op.is_none());
            immediates.take(SHORT).last().map_or(position, |it| passage.all[it].last)
        };
        for first in self.near.within(REACH).filter(is_flat) {
            let second = last_of(first) + 1;
            if !passage.is_item(second) || !is_flat(&second) {
                continue;
            }
            let [a, b] = [first, second].map(|it| self.at(it).span.to(self.at(last_of(it)).span));
            if self.cx.text[a.range()] == self.cx.text[b.range()] {
                self.add(first, Slip::Doubled, b, vec![self.cx.editor.remove(b)], DOUBLED);
            } else {
                self.add_swap(first, a, b);
            }
        }
    }

    /// A field and its neighbour are in different regions.
    fn doubled_field(&mut self) {
        let cx = self.cx;
        let Some(first) = self.passage().all.first().filter(|_| self.near.is_home) else { return };
        let position = cx.forms.partition_point(|form| form.span().start < first.span.start);
        let [before, own, after] = [position.wrapping_sub(1), position, position + 1]
            .map(|position| cx.forms.get(position));
        let Some(own) = own.filter(|own| own.span().start == first.span.start) else { return };
        if before.is_some_and(|before| before.text() == own.text()) {
            let edits = vec![cx.editor.cut(own.span())];
            self.found.push(self.fixed(0, Slip::Doubled, own.span(), edits, DOUBLED_LONG));
        }
        for (first, second) in [before.zip(Some(own)), Some(own).zip(after)].into_iter().flatten() {
            let (first, second) = (first.span(), second.span());
            let text = |span: Span| &cx.text[span.range()];
            let edits =
                vec![Edit::replace(first, text(second)), Edit::replace(second, text(first))];
            self.budget.spend(first.to(second).range().len() / 16);
            self.found.push(self.fixed(0, Slip::Swapped(second), first, edits, SWAPPED));
        }
    }

    pub(super) fn lost_and_extra_forms(&mut self) {
        let passage = self.passage();
        let has_surplus = self.finding.code_error().is_some_and(|error| match &error.kind {
            CodeErrorKind::OperandMismatch(operands, _) => operands.own > operands.count,
            kind => matches!(kind, CodeErrorKind::ExtraValues(_)),
        });
        for position in self.near.within(REACH - 1).filter(|&it| passage.all[it].last > it) {
            let (own, span) = (self.at(position), passage.item_span(position));
            // Any other form would take the mistake away, with what the author meant by it.
            let is_operand = own.op.is_some()
                && own.parent.and_then(|it| self.at(it).op).is_some_and(Op::is_plain);
            if has_surplus && is_operand && own.last - position < SHORT {
                let edits = vec![self.cx.editor.remove(span)];
                self.found.push(self.fixed(position, Slip::Extra, span, edits, EXTRA_FORM));
            }
            if own.op == Some(Op::If) {
                self.lost_arms(position);
            }
        }
        // Only a count or a type can show that a value is lost.
        if self.finding.code_error().is_none() {
            return;
        }
        for next in self.near.within(REACH - 1).filter(|&it| it > 0 && self.near.is_home) {
            let own = self.at(next);
            if own.parent.is_some_and(|open| passage.holds_code(open))
                && (own.closes() || own.op.is_some() || own.form == Some(Form::Then))
            {
                let edit = Edit::insert(self.at(next - 1).span.end, " (global.get $?)");
                let slip = Slip::Unknown(Gap::Value);
                self.found.push(self.fixed(next, slip, edit.span, vec![edit], LOST_VALUE));
            }
        }
    }

    fn lost_arms(&mut self, open: usize) {
        let passage = self.passage();
        let arm = |keyword| passage.children(open).find(|&it| passage.all[it].word == keyword);
        let closer = self.at(open).last;
        match (arm("then"), arm("else")) {
            (None, other) => {
                let before = other.unwrap_or(closer) - 1;
                self.add_after(before, Slip::Unknown(Gap::Arm), "(then unreachable)", LOST_ARM);
            }
            (Some(_), None) if self.finding.code_error().is_some() => {
                self.add_after(closer - 1, Slip::Unknown(Gap::Arm), "(else unreachable)", LOST_ARM);
            }
            _ => {}
        }
    }
}
