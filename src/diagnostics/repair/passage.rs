//! The tokens of a region, with their nesting as it is written, whether or not that is balanced.

use std::iter;

use super::frequency::Symbol;
use crate::base::{Offset, Span};
use crate::language::lex::{self, TokenKind};
use crate::language::{Atom, Form, Op};

/// A word, a `)`, or a `(` with the keyword after it.
#[derive(Clone, Copy)]
pub(super) struct Lexeme<'a> {
    pub kind: TokenKind,
    pub span: Span,
    /// The spelling without a `(`. Empty for a `(` that no keyword follows.
    pub word: &'a str,
}

impl Lexeme<'_> {
    pub fn opens(&self) -> bool {
        self.kind.opens()
    }

    pub fn closes(&self) -> bool {
        self.kind == TokenKind::RParen
    }

    pub fn is_word(&self) -> bool {
        !self.opens() && !self.closes()
    }

    pub fn is_index(&self) -> bool {
        matches!(self.kind, TokenKind::Id | TokenKind::Number)
    }

    /// The span of a word, or of the keyword after a `(`.
    pub fn word_span(&self) -> Option<Span> {
        let has_word = self.is_word() || self.kind == TokenKind::LParen && !self.word.is_empty();
        has_word.then(|| Span::new(self.span.end - self.word.len() as Offset, self.span.end))
    }
}

pub(super) fn lexemes(text: &str, span: Span) -> impl Iterator<Item = Lexeme<'_>> {
    let mut tokens = lex::tokens_from(&text[..span.end as usize], span.start).peekable();
    iter::from_fn(move || {
        let token = tokens.next()?;
        let (span, word) = match token.kind {
            TokenKind::LParen => match tokens.next_if(|next| next.kind == TokenKind::Keyword) {
                Some(head) => (token.span.to(head.span), &text[head.span.range()]),
                None => (token.span, ""),
            },
            _ => (token.span, &text[token.span.range()]),
        };
        Some(Lexeme { kind: token.kind, span, word })
    })
}

/// A lexeme with its place in the nesting. The `usize`s are positions in the [`Passage`].
#[derive(Clone, Copy)]
pub(super) struct Nested<'a> {
    pub lexeme: Lexeme<'a>,
    /// The `(` of the form around it. For a `)`, that is the `(` that it closes.
    pub parent: Option<usize>,
    /// The word or the `(` of the form before it in its form. A head is no sibling.
    pub previous: Option<usize>,
    /// The `)` of a form that has one, and otherwise the lexeme itself.
    pub last: usize,
    /// The form that a `(` opens, if the grammar allows that form here.
    pub form: Option<Form>,
    /// The instruction that the keyword names.
    pub op: Option<Op>,
}

impl<'a> std::ops::Deref for Nested<'a> {
    type Target = Lexeme<'a>;

    fn deref(&self) -> &Lexeme<'a> {
        &self.lexeme
    }
}

pub(super) struct Passage<'a> {
    pub span: Span,
    pub all: Vec<Nested<'a>>,
    pub symbols: Vec<Symbol>,
    /// How many more `(` there are than `)`.
    pub balance: isize,
    /// Whether instructions are written without parentheses more than once or twice.
    pub has_flat_code: bool,
}

impl<'a> Passage<'a> {
    pub fn new(text: &'a str, span: Span) -> Passage<'a> {
        let mut all: Vec<Nested> = Vec::new();
        let (mut parent, mut previous, mut balance) = (None::<usize>, None, 0);
        for (position, lexeme) in lexemes(text, span).enumerate() {
            let form = match parent.map(|parent| all[parent]) {
                _ if lexeme.kind != TokenKind::LParen => None,
                None => Form::Module.child(lexeme.word),
                Some(outer) => child_form(&outer, lexeme.word).or_else(|| {
                    outer.form.is_none().then(|| Form::among_code(lexeme.word)).flatten()
                }),
            };
            let op = Op::from_name(lexeme.word.as_bytes()).filter(|_| form.is_none());
            all.push(Nested { lexeme, parent, previous, last: position, form, op });
            balance += isize::from(lexeme.opens()) - isize::from(lexeme.closes());
            match parent {
                _ if lexeme.opens() => (parent, previous) = (Some(position), None),
                Some(open) if lexeme.closes() => {
                    all[open].last = position;
                    (parent, previous) = (all[open].parent, Some(open));
                }
                _ => previous = Some(position),
            }
        }
        let symbols = all.iter().map(|it| Symbol::of(it)).collect();
        let count = |kind| all.iter().filter(|it| it.kind == kind && it.op.is_some()).count();
        let (flat, folded) = (count(TokenKind::Keyword), count(TokenKind::LParen));
        Passage { span, all, symbols, balance, has_flat_code: flat > 2 || flat >= folded }
    }

    /// The first lexeme that ends after `at`.
    pub fn position_at(&self, at: Offset) -> usize {
        self.all.partition_point(|it| it.span.end <= at)
    }

    /// Whether the lexeme is a word, or the `(` of a form that has its `)`.
    pub fn is_item(&self, position: usize) -> bool {
        self.all.get(position).is_some_and(|it| it.is_word() || it.last > position)
    }

    /// The span of a word, or of a whole form.
    pub fn item_span(&self, position: usize) -> Span {
        self.all[position].span.to(self.all[self.all[position].last].span)
    }

    /// The word or form that starts at `position`, and those after it in the same form.
    pub fn items_from(&self, position: usize) -> impl Iterator<Item = usize> + Clone {
        let item = |position: usize| self.is_item(position).then_some(position);
        iter::successors(item(position), move |&it| item(self.all[it].last + 1))
    }

    pub fn following(&self, position: usize) -> impl Iterator<Item = usize> + Clone {
        self.items_from(position).skip(1)
    }

    /// What a form holds after its head. Nothing for a word.
    pub fn children(&self, position: usize) -> impl Iterator<Item = usize> + Clone {
        self.items_from(if self.all[position].opens() { position + 1 } else { usize::MAX })
    }

    pub fn ancestors(&self, position: usize) -> impl Iterator<Item = usize> + Clone {
        iter::successors(self.all[position].parent, |&it| self.all[it].parent)
    }

    pub fn preceding(&self, position: usize) -> impl Iterator<Item = usize> + Clone {
        iter::successors(self.all[position].previous, |&it| self.all[it].previous)
    }

    /// Whether instructions may stand directly in the form that `open` opens.
    pub fn holds_code(&self, open: usize) -> bool {
        self.all[open].form.is_none_or(|form| form.atoms().contains(&Atom::Code))
    }
}

/// The forms, other than folded instructions, that may stand directly in the form `outer`.
pub(super) fn child_forms(outer: &Nested) -> impl Iterator<Item = Form> + use<> {
    let of_op = outer.op.map_or(&[][..], |op| op.info().immediates.forms());
    let forms = outer.form.map_or(of_op, Form::children);
    forms.iter().copied().chain(outer.op.and_then(Op::first_arm))
}

fn child_form(outer: &Nested, keyword: &str) -> Option<Form> {
    child_forms(outer).find(|form| form.keyword() == keyword)
}
