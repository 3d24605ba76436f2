//! What a form can contain, judging by its first word. These rules only give clues, and never cause
//! an error in balanced text.

use super::{Placed, head_of};
use crate::language::lex::TokenKind;
use crate::language::{Atom, Form, Op};
use crate::syntax::typos::is_type_word;

/// A form that is open, or was just closed.
#[derive(Clone, Copy)]
pub(super) struct OpenForm<'a> {
    pub opener: Placed,
    pub head: &'a str,
    pub op: Option<Op>,
    /// `None` for an instruction, and for a keyword that the grammar does not allow here.
    pub form: Option<Form>,
    /// How many folded instructions the form contains so far.
    pub operands: u32,
    /// For a folded `if`, the indentation of its `(then`, once that has started a line.
    pub arm_indent: Option<u32>,
}

pub(super) fn instruction(word: &str) -> Option<Op> {
    Op::from_name(word.as_bytes())
}

impl<'a> OpenForm<'a> {
    pub fn new(text: &'a str, opener: Placed, parent: Option<&OpenForm>) -> OpenForm<'a> {
        let head = head_of(text, opener.token);
        let op = instruction(head);
        let form = match parent {
            Some(parent) if !matches!(parent.head, "module" | "component") => {
                let child = parent.form.and_then(|form| form.child(head));
                child.or_else(|| {
                    (op.is_none() && parent.form.is_none()).then(|| Form::among_code(head))?
                })
            }
            _ => Form::Module.child(head),
        };
        OpenForm { opener, head, op, form, operands: 0, arm_indent: None }
    }

    pub fn is_annotation(&self) -> bool {
        self.opener.token.kind == TokenKind::Annotation
    }

    /// How many operands the instruction takes, if that is the same in every module.
    fn arity(&self) -> Option<u32> {
        self.op.filter(|op| op.is_plain())?.info().arity.map(u32::from)
    }

    /// Whether the form cannot contain the next token, and so must lack its `)`: `(param i32`
    /// before `(result`, or `(i32.const 1` before `(nop)`. `word` is the token, or its head if it
    /// opens a form.
    pub fn ends_before(&self, kind: TokenKind, word: &str) -> bool {
        let is_form = kind == TokenKind::LParen;
        let cannot_hold = match self.form {
            Some(form)
                if form.atoms().contains(&Atom::Code)
                    || Form::Module.children().contains(&form) =>
            {
                false
            }
            Some(form) if is_form => {
                form.child(word).is_none()
                    && (Form::is_keyword(word) || instruction(word).is_some())
            }
            Some(Form::InlineExport | Form::InlineImport) => kind != TokenKind::String,
            Some(Form::Ref) if is_type_word(word) => true,
            Some(_) => instruction(word).is_some(),
            None if !is_form => kind == TokenKind::String && self.arity().is_some(),
            None => self.arity() == Some(self.operands) && instruction(word).is_some(),
        };
        cannot_hold || is_form && matches!(word, "then" | "else") && self.head != "if"
    }

    /// Whether the token after this form's `)` fits inside the form but not in `parent`: `(then` in
    /// `(if (local.get 0)) (then))`. The `)` then came too early.
    pub fn lacks(&self, parent: Option<&OpenForm>, kind: TokenKind, word: &str) -> bool {
        let holds = |open: &OpenForm| match open.form {
            Some(form) if kind == TokenKind::LParen => form.child(word).is_some(),
            Some(form) => form.atoms().contains(&Atom::NumberType) && is_type_word(word),
            None => {
                kind == TokenKind::LParen && open.head == "if" && matches!(word, "then" | "else")
            }
        };
        let parent_holds = match parent {
            Some(parent) => holds(parent) || parent.form.is_none() && self.form.is_some(),
            None => Form::Module.child(word).is_some(),
        };
        holds(self) && !parent_holds
    }

    /// Whether the folded instruction contains too few operands, as `(i32.add (local.get 0))` does.
    /// `None` if its number of operands is not fixed.
    pub fn is_short(&self) -> Option<bool> {
        self.arity().map(|arity| self.operands < arity)
    }
}
