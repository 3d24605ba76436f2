//! Edits that put a form around some items, take one away, or exchange two that are nested.

use super::Proposer;
use crate::base::Span;
use crate::diagnostics::Edit;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::repair::Slip;
use crate::diagnostics::repair::bits::Bits;
use crate::diagnostics::repair::passage::child_forms;
use crate::language::lex::TokenKind;
use crate::language::{Form, Op};

const LOST_WRAPPER: Bits = 5.0;
const EXTRA_WRAPPER: Bits = 8.0;
/// `1` for `(i32.const 1)`, or the other way round.
const NUMBER_OR_CONSTANT: Bits = 0.0;
const INSIDE_OUT: Bits = 4.0;

/// A form is put around at most this many items.
const MAX_WRAPPED: usize = 50;

impl Proposer<'_, '_> {
    /// Only the grammar can show that one of these is needed.
    pub(super) fn nesting(&mut self) {
        if self.finding.syntax_error().is_none() {
            return;
        }
        for position in self.near.within(1).filter(|&it| self.near.passage.is_item(it)) {
            self.wrap(position);
            self.unwrap(position);
        }
    }

    /// `(import "m" "f" (param i32))` gets its `(func …)`.
    fn wrap(&mut self, first: usize) {
        let passage = self.passage();
        let Some(outer) = self.at(first).parent.map(|it| self.at(it)) else { return };
        // `(data 0 "a")`
        if self.at(first).kind == TokenKind::Number {
            let span = self.at(first).span;
            let edits = enclose(span, Op::I32Const.name());
            self.found.push(self.fixed(first, Slip::LostWrapper, span, edits, NUMBER_OR_CONSTANT));
        }
        let arm = (outer.op == Some(Op::If)).then_some(Op::Else.name());
        let last = passage.items_from(first).take(MAX_WRAPPED).last().unwrap_or(first);
        for head in child_forms(outer).map(Form::keyword).chain(arm) {
            for last in [first, last] {
                let span = passage.item_span(first).to(passage.item_span(last));
                let proposal =
                    self.fixed(first, Slip::LostWrapper, span, enclose(span, head), LOST_WRAPPER);
                self.found.push(proposal);
            }
        }
    }

    /// `(param (mut i32))` loses its `mut` and `(memory (i32.const 1))` its `i32.const`, and
    /// `(mut (field $x f64))` becomes `(field $x (mut f64))`.
    fn unwrap(&mut self, open: usize) {
        let (passage, own) = (self.passage(), self.at(open));
        let mut children = passage.children(open);
        let Some(inner) = children
            .next()
            .filter(|_| own.op.map_or(Form::is_keyword(own.word), |op| op == Op::I32Const))
        else {
            return;
        };
        let opening = Span::new(own.span.start, self.at(inner).span.start);
        let (span, without_opening) =
            (passage.item_span(open), self.cx.editor.replace(opening, ""));
        let edits =
            vec![without_opening.clone(), self.cx.editor.remove_paren(self.at(own.last).span)];
        let cost = if own.op.is_some() { NUMBER_OR_CONSTANT } else { EXTRA_WRAPPER };
        self.found.push(self.fixed(open, Slip::ExtraWrapper, span, edits, cost));

        if let (None, Some(last)) = (children.next(), passage.children(inner).last()) {
            let moved = Edit::insert(self.at(last).span.start, format!("({} ", own.word));
            self.found.push(self.fixed(
                open,
                Slip::InsideOut,
                span,
                vec![without_opening, moved],
                INSIDE_OUT,
            ));
        }
    }
}
