//! What a form can hold, as far as its first word tells. These are clues, and never make an error
//! in text that balances.

use super::{Placed, head_of};
use crate::language::Op;
use crate::language::lex::TokenKind;

/// A form that is open, or was just closed.
#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub opener: Placed,
    pub head: &'a str,
    /// How many folded instructions it holds so far.
    pub operands: u32,
}

pub(super) fn instruction(word: &str) -> Option<Op> {
    Op::from_name(word.as_bytes())
}

/// Whether `word` is an instruction that, folded, holds only other folded instructions.
pub(super) fn takes_operands(word: &str) -> bool {
    instruction(word).is_some_and(|op| !op.opens_block() && !op.starts_arm() && !op.closes_block())
}

pub(super) fn is_value_type(word: &str) -> bool {
    matches!(word, "i32" | "i64" | "f32" | "f64" | "v128")
        || word.ends_with("ref") && !word.contains(['.', '_', '$']) && word != "ref"
}

/// Whether `word` opens a part of a header or a definition.
fn is_clause(word: &str) -> bool {
    matches!(word, "param" | "result" | "local" | "field" | "export" | "import" | "type")
}

impl<'a> Form<'a> {
    pub fn new(text: &'a str, opener: Placed) -> Form<'a> {
        Form { opener, head: head_of(text, opener.token), operands: 0 }
    }

    pub fn is_annotation(&self) -> bool {
        self.opener.token.kind == TokenKind::Annotation
    }

    /// How many operands the instruction takes, if that is the same in every module.
    fn arity(&self) -> Option<u32> {
        instruction(self.head).filter(|_| takes_operands(self.head))?.info().arity.map(u32::from)
    }

    /// Whether the form must have ended before a token of this `kind`. `word` is that token, or
    /// its head if it opens a form.
    pub fn ends_before(&self, parent: Option<&Form>, kind: TokenKind, word: &str) -> bool {
        let is_form = kind == TokenKind::LParen;
        let is_inline = parent.is_some_and(|it| !matches!(it.head, "rec" | "module" | "component"));
        match self.head {
            "param" | "result" | "local" | "field" | "mut" | "ref" => {
                is_form && (is_clause(word) || matches!(word, "then" | "do"))
                    || instruction(word).is_some()
            }
            "export" | "import" if is_inline => kind != TokenKind::String,
            "type" if is_inline => is_form || instruction(word).is_some(),
            _ if !is_form => kind == TokenKind::String && self.arity().is_some(),
            head if matches!(word, "then" | "else") => head != "if",
            _ => instruction(word).is_some() && self.arity() == Some(self.operands),
        }
    }

    /// Whether a token that follows the form's `)` can only have been meant to stand inside it.
    pub fn lacks(&self, parent: Option<&Form>, kind: TokenKind, word: &str) -> bool {
        let is_form = kind == TokenKind::LParen;
        let is_first_choice = parent.is_none_or(|parent| parent.head != self.head);
        match self.head {
            "struct" => is_form && word == "field",
            "func" => is_form && matches!(word, "param" | "result" | "local"),
            "if" => is_form && matches!(word, "then" | "else") && is_first_choice,
            "param" | "result" | "local" | "field" => !is_form && is_value_type(word),
            _ => false,
        }
    }

    /// Whether the instruction is known to have too few operands inside its parentheses.
    pub fn is_short(&self) -> Option<bool> {
        self.arity().map(|arity| self.operands < arity)
    }
}
