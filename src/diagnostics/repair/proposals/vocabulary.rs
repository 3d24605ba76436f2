//! The words that the grammar, the instruction table and the names in scope allow in one place.

use std::borrow::Cow;

use super::Proposer;
use crate::ast::{Abstract, Name, ValType};
use crate::diagnostics::repair::Gap;
use crate::diagnostics::repair::bits::Bits;
use crate::diagnostics::repair::frequency::Symbol;
use crate::diagnostics::repair::passage::child_forms;
use crate::language::lex::TokenKind;
use crate::language::{Atom, Form, Immediates, Op, Space};

/// A declared name that nothing uses is probably the one that was meant.
const UNUSED_NAME: Bits = -4.0;

/// `unreachable` or `return` makes any code valid, so that says little.
const FITS_ANYWHERE: Bits = 4.0;

/// A function's own name always has the type of its parameters, so that says little.
const RECURSION: Bits = 4.0;

/// Of more names than this, only those that occur near the error are tried.
const MAX_NAMES: usize = 100;

/// How many items without a name are tried by their index.
const MAX_INDICES: usize = 8;

/// Where a word is wanted, relative to a lexeme.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// Right after the `(`, before any keyword.
    BeforeHead,
    After,
    Instead,
}

/// A word, or a type such as `(ref $t)`.
pub(super) struct Word<'a> {
    pub text: Cow<'a, str>,
    /// What the word stands in for, if it is only a stand-in.
    pub gap: Option<Gap>,
    pub cost: Bits,
}

impl<'a> Word<'a> {
    fn new(text: impl Into<Cow<'a, str>>) -> Word<'a> {
        Word { text: text.into(), gap: None, cost: 0.0 }
    }

    fn stand_in(text: &'a str, gap: Gap) -> Word<'a> {
        Word { gap: Some(gap), ..Word::new(text) }
    }
}

impl<'a> Proposer<'_, 'a> {
    pub(super) fn vocabulary(&self, position: usize, place: Place) -> Vec<Word<'a>> {
        let (passage, own) = (self.passage(), self.at(position));
        if own.opens() && place != Place::After {
            return self.heads(position, place);
        }
        // The form that the word would be in, and the item before the word.
        let (open, previous) = match place {
            Place::After if own.opens() => (Some(position), None),
            Place::After if own.closes() => (passage.ancestors(position).nth(1), own.parent),
            Place::After => (own.parent, Some(position)),
            _ => (own.parent, own.previous),
        };
        let mut words = Vec::new();
        let Some(open) = open else { return words };
        let earlier =
            previous.into_iter().flat_map(|it| [it].into_iter().chain(passage.preceding(it)));
        let immediates =
            earlier.clone().take(MAX_INDICES).take_while(|&it| self.at(it).op.is_none());
        let count = immediates.count();
        // The instruction or the form that the word would be an immediate or a part of.
        let owner = earlier.clone().nth(count).unwrap_or(open);
        let follows_operand = owner != open && self.at(owner).opens();
        match (self.at(owner).op, self.at(owner).form) {
            _ if follows_operand => {}
            (Some(op), _) => self.immediates(op, owner, count, &mut words),
            (None, Some(form)) if owner == open => {
                form.atoms().iter().for_each(|&atom| self.atoms(atom, open, count, &mut words));
            }
            _ => {}
        }
        let is_flat =
            place == Place::Instead && own.kind == TokenKind::Keyword || passage.has_flat_code;
        if is_flat && passage.holds_code(open) && self.at(open).op.is_none_or(|op| !op.is_plain()) {
            words.extend(self.instructions(position, None, false));
        }
        words
    }

    fn heads(&self, open: usize, place: Place) -> Vec<Word<'a>> {
        let (passage, own) = (self.passage(), self.at(open));
        let mut words: Vec<Word> = match own.parent {
            None => Form::Module.children().iter().map(|form| Word::new(form.keyword())).collect(),
            Some(parent) => {
                // After a flat instruction, a form may be one of its immediates.
                let flat = passage
                    .preceding(open)
                    .take(3)
                    .map(|it| self.at(it))
                    .find(|it| it.op.is_some());
                let owners = [self.at(parent)].into_iter().chain(flat.filter(|it| it.is_word()));
                let forms = owners.flat_map(child_forms);
                let forms =
                    forms.filter(|form| form.proposal().is_none_or(|it| self.cx.features.has(it)));
                forms.map(|form| Word::new(form.keyword())).collect()
            }
        };
        if own.parent.is_some_and(|parent| passage.holds_code(parent)) {
            let operands = passage
                .children(open)
                .filter(|&it| self.at(it).opens() && self.at(it).form.is_none());
            let keeps_keyword = place == Place::BeforeHead && !own.word.is_empty();
            words.extend(self.instructions(
                open,
                Some(operands.take(MAX_NAMES).count()),
                keeps_keyword,
            ));
        }
        words
    }

    /// The instructions that the words after `position` could be the immediates of. A folded one
    /// has `operands`. One that the text does not use is tried only next to the error.
    fn instructions(
        &self,
        position: usize,
        operands: Option<usize>,
        before_keyword: bool,
    ) -> Vec<Word<'a>> {
        let passage = self.passage();
        let rest = &passage.all[position + 1..];
        let indices = rest.iter().take(MAX_INDICES).take_while(|it| it.is_index()).count();
        let name = rest.first().filter(|it| it.kind == TokenKind::Id && !before_keyword);
        let name = name.map(|name| self.cx.locator.name(name.span.start));
        let has_type = before_keyword
            || rest
                .iter()
                .take(2)
                .any(|it| it.op.is_none() && (it.opens() || it.kind == TokenKind::Keyword));
        let fits_immediates = |op: Op| {
            use Immediates as I;
            let info = op.info();
            let most = info.immediates.required().max(info.spaces.iter().flatten().count());
            match (info.immediates, info.spaces[0], &name) {
                (I::Heaptype | I::Reftype | I::Cast | I::V128, ..) => has_type || indices == 1,
                (I::Block | I::TryTable | I::Closer, ..) => indices == usize::from(name.is_some()),
                (I::Labels, ..) => indices > 0,
                (kind, ..) if before_keyword => !kind.words().is_empty(),
                (_, None, Some(_)) => false,
                (_, Some(space), Some(name))
                    if Space::MODULE.contains(&space) && !self.cx.has_item(space, name) =>
                {
                    most == 2 && info.immediates.required() == 1
                }
                (kind, ..) => (kind.required()..=most).contains(&indices),
            }
        };
        let is_used = |op: Op| self.frequencies.has_op(op);
        let fits = |&op: &Op| {
            let arity = op.info().arity.map(usize::from).filter(|_| op.is_plain());
            let is_usual = || {
                self.near.distances[position] <= 1
                    && self.cx.features.has_all(op.info().feature_set)
                    && op.name().split_once('.').is_none_or(|(family, rest)| {
                        !rest.contains('.') && self.frequencies.families.contains(family)
                    })
            };
            let fits_operands = match (operands, arity) {
                (Some(0), Some(1..)) => is_used(op) && !passage.has_flat_code,
                (Some(operands), Some(arity)) if operands != arity => false,
                _ => is_used(op) || is_usual(),
            };
            fits_operands && fits_immediates(op)
        };
        let word = |op: Op| Word {
            cost: if op.never_goes_on() || !op.is_plain() { FITS_ANYWHERE } else { 0.0 },
            ..Word::new(op.name())
        };
        self.budget.spend(Op::all().len());
        Op::all().iter().copied().filter(fits).map(word).collect()
    }

    /// Adds the words that may follow `count` immediates of the instruction at `owner`.
    fn immediates(&self, op: Op, owner: usize, count: usize, words: &mut Vec<Word<'a>>) {
        use Immediates as I;
        let info = op.info();
        let atom = match (info.immediates, count) {
            (I::Block | I::TryTable, 0) => Atom::Binding,
            (I::Labels, _) | (I::Closer, 0) => Atom::Index(Space::Label),
            (I::Heaptype, 0) => Atom::HeapType,
            (I::Reftype, 0) | (I::Cast, 1 | 2) => Atom::RefType,
            (I::I32 | I::I64 | I::F32 | I::F64 | I::Lane(_) | I::MemargLane(_), 0)
            | (I::TypeCount, 1)
            | (I::Shuffle | I::V128, _) => Atom::Number,
            _ => match info.spaces.get(count) {
                Some(&Some(space)) => Atom::Index(space),
                _ => return,
            },
        };
        if info.immediates == I::V128 && count == 0 {
            return words.extend(I::V128.words().iter().map(|&shape| Word::new(shape)));
        }
        if info.immediates == I::TypeCount && count == 1 {
            let operands = self.passage().children(owner).filter(|&it| self.at(it).opens());
            return words.push(Word::new(operands.count().to_string()));
        }
        // The table or memory before a segment may be left out.
        if let (I::TableElem | I::MemoryData, 0, Some(segment)) =
            (info.immediates, count, info.spaces[1])
        {
            self.atoms(Atom::Index(segment), owner, count, words);
        }
        self.atoms(atom, owner, count, words);
    }

    fn atoms(&self, atom: Atom, owner: usize, count: usize, words: &mut Vec<Word<'a>>) {
        let is_used = |word: &&str| self.frequencies.count(Symbol::new(word, false)) > 0;
        let spellings = Abstract::SPELLINGS.iter();
        match atom {
            Atom::Binding if count == 0 => {
                // `declarations.rs` finds the places for the error's own name.
                let others = self.unknown_names.iter().filter(|name| name.at != self.finding.at());
                words.extend(others.map(|name| Word::new(name.spelling)));
            }
            Atom::Binding | Atom::Code => {}
            Atom::Index(space) => self.indices(space, owner, words),
            Atom::String => words.push(Word::stand_in("\"?\"", Gap::String)),
            Atom::Number => words.push(Word::stand_in("1", Gap::Number)),
            Atom::Word(word) => words.push(Word::new(word)),
            Atom::NumberType => words.extend(ValType::NUMERIC.map(|(_, name)| Word::new(name))),
            Atom::PackedType => words.extend(["i8", "i16"].map(Word::new)),
            Atom::RefType => {
                let is_common = |word: &&str| matches!(*word, "funcref" | "externref" | "anyref");
                let shorthands =
                    spellings.map(|row| row.2).filter(|it| is_common(it) || is_used(it));
                words.extend(shorthands.map(Word::new));
                words.extend(self.frequencies.ref_types.iter().map(|&text| Word::new(text)));
            }
            Atom::HeapType => {
                let is_common = |word: &&str| {
                    matches!(*word, "func" | "extern" | "any" | "eq" | "i31" | "none")
                };
                words.extend(
                    spellings
                        .map(|row| row.1)
                        .filter(|it| is_common(it) || is_used(it))
                        .map(Word::new),
                );
                self.indices(Space::Type, owner, words);
            }
        }
    }

    /// Adds the names of `space` that are in scope at `owner`, and indices for items without a name.
    fn indices(&self, space: Space, owner: usize, words: &mut Vec<Word<'a>>) {
        let (cx, passage) = (self.cx, self.passage());
        let spelling = |id: Option<Name>| id.map(|id| &cx.text[id.span(cx.text).range()]);
        let name_after = |it: usize| {
            passage.all.get(it + 1).filter(|it| it.kind == TokenKind::Id).map(|it| it.word)
        };
        let names: Vec<Option<&str>> = match space {
            Space::Local => {
                let lists = (0..owner)
                    .filter(|&it| matches!(self.at(it).form, Some(Form::Param | Form::Local)));
                let of_list = |list| {
                    passage
                        .children(list)
                        .skip(name_after(list).is_some().into())
                        .map(move |_| name_after(list))
                };
                let mut names: Vec<_> = lists.flat_map(of_list).collect();
                // The parameters may be in a `(type …)`.
                names.extend(names.is_empty().then_some([None; 2]).into_iter().flatten());
                names
            }
            Space::Label => {
                let is_block = |it: &usize| self.at(*it).op.is_some_and(Op::opens_block);
                let flat = (0..owner).rev().filter(|&it| self.at(it).is_word());
                passage
                    .ancestors(owner)
                    .chain(flat)
                    .filter(is_block)
                    .map(name_after)
                    .chain([None])
                    .collect()
            }
            Space::Field => {
                let ty = passage
                    .all
                    .get(owner + 1)
                    .and_then(|it| cx.index(Space::Type, cx.node_at(it.span.start)?));
                let fields = ty.map_or(&[][..], |ty| cx.module.types[ty].composite.fields());
                fields.iter().map(|field| spelling(field.binding.id)).collect()
            }
            _ => cx
                .module
                .heads(space)
                .take(MAX_NAMES * 50)
                .map(|head| spelling(head.binding.id))
                .collect(),
        };
        self.budget.spend(8 * names.len() + owner);
        for (index, name) in names.iter().enumerate() {
            let count = name.map_or(0, |name| self.frequencies.count(Symbol::new(name, false)));
            if let Some(name) = name.filter(|_| count > 0 || names.len() <= MAX_NAMES) {
                let is_unused = count == 1
                    && !self.finding.is_about_types()
                    && Space::MODULE.contains(&space)
                    && !self.is_exported(space, index);
                let is_recursion = space == Space::Func && name_after(0) == Some(name);
                let cost = if is_recursion {
                    RECURSION
                } else if is_unused {
                    UNUSED_NAME
                } else {
                    0.0
                };
                words.push(Word { cost, ..Word::new(name) });
            }
            if index < MAX_INDICES
                && (name.is_none() || matches!(space, Space::Label | Space::Field))
            {
                words.push(Word::new(index.to_string()));
            }
        }
    }

    fn is_exported(&self, space: Space, index: usize) -> bool {
        let exports = &self.cx.module.exports;
        self.cx.module.head(space, index).is_some_and(|head| {
            let next = exports.get(exports.partition_point(|it| it.name.at < head.span.start));
            next.is_some_and(|export| export.name.at < head.span.end)
        })
    }
}
