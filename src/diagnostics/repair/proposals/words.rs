//! Edits that add, replace or remove one word.

use super::vocabulary::{Place, Word};
use super::{Proposal, Proposer};
use crate::base::{CompactSort, Span, nearest};
use crate::diagnostics::Edit;
use crate::diagnostics::repair::bits::Bits;
use crate::diagnostics::repair::focus::Distance;
use crate::diagnostics::repair::frequency::Symbol;
use crate::diagnostics::repair::{Gap, Slip};
use crate::language::Form;
use crate::language::lex::TokenKind;
use crate::syntax::typos;

const LOST: Bits = 2.0;
/// A word whose spelling the text cannot show, such as a number.
const LOST_UNKNOWN: Bits = -1.0;
const WRONG: Bits = 1.0;
/// A name in place of a keyword, or the other way round.
const WRONG_KIND: Bits = 3.0;
/// The most that it costs to confuse similar words, such as `i32.add` and `i64.add`.
const ALIKE: Bits = 2.0;
/// A word that means nothing anywhere is misspelt or undeclared, and not some other word by mistake.
const INVENTED: Bits = 7.0;
/// A word that parses and resolves where it stands was probably written for a reason.
const TYPES_ONLY: Bits = 2.5;
/// `(export main)`
const UNQUOTED: Bits = 3.0;
const RATHER_LOST: Bits = 4.0;
const EXTRA: Bits = 5.0;
const EXTRA_WHERE_ALLOWED: Bits = 4.0;

const REACH: Distance = 2;

/// How many words are tried in one place.
const MAX_PER_PLACE: usize = 16;

impl Proposer<'_, '_> {
    pub(super) fn lost_and_wrong_words(&mut self) {
        let mut positions: Vec<usize> =
            self.near.within(REACH + u8::from(!self.near.is_home)).collect();
        positions.compact_sort_by_key(|&position| self.near.distances[position]);
        for position in positions {
            if self.budget.is_spent() {
                return;
            }
            let own = self.at(position);
            if own.kind == TokenKind::LParen
                && (own.form.is_none() && own.op.is_none() || self.near.distances[position] == 0)
            {
                self.lost_head(position);
            }
            if position + 1 < self.passage().all.len() {
                self.lost_word_after(position);
            }
            if let Some(span) = own.word_span() {
                self.wrong_word(position, span);
            }
        }
    }

    fn lost_head(&mut self, open: usize) {
        let at = self.at(open).span.start + 1;
        let gap = if self.cx.text[at as usize..].starts_with([')', ' ', '\t', '\n', '\r']) {
            ""
        } else {
            " "
        };
        let words = self.vocabulary(open, Place::BeforeHead);
        self.add_best(open, words, LOST, |word| {
            (Slip::Lost, Edit::insert(at, [word, gap].concat()))
        });
    }

    fn lost_word_after(&mut self, position: usize) {
        let (cx, own, next) = (self.cx, self.at(position), self.at(position + 1));
        if own.kind == TokenKind::LParen && own.word.is_empty() {
            return;
        }
        let words = self.vocabulary(position, Place::After);
        // A flat instruction gets a line of its own, if the next one has one.
        let has_lines = cx.editor.indentation(next.span.start).is_some() && !next.closes();
        self.add_best(position, words, LOST, |word| {
            let edit = match has_lines && typos::is_instruction(word) && next.op.is_some() {
                true => {
                    Edit::insert(next.span.start, [word, &cx.editor.gap(next.span.start)].concat())
                }
                false => Edit::insert(own.span.end, format!(" {word}")),
            };
            (Slip::Lost, edit)
        });
    }

    fn wrong_word(&mut self, position: usize, span: Span) {
        let own = self.at(position);
        // The slip wrote this word and no other, which costs what the word's removal gains.
        let choice =
            super::TRUST_IN_FREQUENCIES * self.frequencies.cost_of_choosing(Symbol::of(own));
        // Where a form ends too soon, something is more likely lost than wrong.
        let ends_too_soon =
            self.finding.syntax_error().is_some_and(|it| &self.cx.text[it.span.range()] == ")");
        let choice = choice + if ends_too_soon { RATHER_LOST } else { 0.0 };
        if own.is_word() {
            // A word that the grammar allows where it stands was probably written for a reason.
            let doubt =
                if self.finding.syntax_error().is_some() { 0.0 } else { EXTRA_WHERE_ALLOWED };
            let edits = vec![self.cx.editor.remove(span)];
            self.add(position, Slip::Extra, span, edits, EXTRA + choice + doubt);
        }
        if own.kind == TokenKind::String {
            return;
        }
        // As a head, the word may be rare, and yet be common elsewhere.
        let elsewhere = Symbol::new(own.word, !own.opens());
        let choice = match self.frequencies.count(elsewhere) {
            _ if ends_too_soon => choice,
            0 => choice,
            _ => choice.min(super::TRUST_IN_FREQUENCIES * 10.0),
        };
        let is_invented = match own.kind {
            TokenKind::Id => self.frequencies.count(Symbol::of(own)) <= 1,
            _ => {
                self.finding.syntax_error().is_some_and(|it| it.span == span)
                    && !typos::is_known(own.word)
            }
        };
        let mut words = self.vocabulary(position, Place::Instead);
        if own.is_word()
            && own.kind != TokenKind::Number
            && words.iter().any(|word| word.gap == Some(Gap::String))
        {
            let edit = Edit::replace(span, format!("\"{}\"", own.word.trim_start_matches('$')));
            self.found.push(self.fixed(position, Slip::Wrong, span, vec![edit], UNQUOTED));
        }
        words.retain(|word| word.text != own.word && word.gap.is_none());
        for word in &mut words {
            let class =
                |word: &str| word.bytes().next().map(|it| (it == b'$', it.is_ascii_lowercase()));
            word.cost += if class(&word.text) == class(own.word) { 0.0 } else { WRONG_KIND };
            word.cost += match own.kind != TokenKind::Id && are_alike(own.word, &word.text) {
                true => choice.min(ALIKE),
                false if is_invented && !Form::is_keyword(&word.text) => choice + INVENTED,
                false => choice,
            };
        }
        let cost = WRONG + if self.finding.is_about_types() { TYPES_ONLY } else { 0.0 };
        self.add_best(position, words, cost, |word| (Slip::Wrong, Edit::replace(span, word)));
    }

    fn add_best(
        &mut self,
        position: usize,
        words: Vec<Word>,
        cost: Bits,
        edit: impl Fn(&str) -> (Slip, Edit),
    ) {
        let mut proposal = |word: Word| {
            let (slip, edit) = edit(&word.text);
            match word.gap {
                Some(gap) => {
                    self.fixed(position, Slip::Unknown(gap), edit.span, vec![edit], LOST_UNKNOWN)
                }
                None => self.weighed(position, slip, edit.span, vec![edit], cost + word.cost),
            }
        };
        let mut proposals: Vec<Proposal> = words.into_iter().map(&mut proposal).collect();
        proposals.compact_sort_by(|a, b| a.cost.total_cmp(&b.cost));
        self.found.extend(proposals.into_iter().take(MAX_PER_PLACE));
    }
}

/// Whether `written` is `other` with another type or none, with an ending, or with a letter or two
/// changed: `i64.add` or `add` for `i32.add`, and `function` for `func`.
fn are_alike(written: &str, other: &str) -> bool {
    let operation = |word| str::split_once(word, '.').map(|it| it.1);
    operation(other) == operation(written).or(Some(written))
        || other.len() > 3 && written.starts_with(other)
        || written.len() > 4 && nearest(written, [other]).is_some()
}
