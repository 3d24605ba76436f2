//! Single tokens: numbers, strings, names and indices.

use std::borrow::Cow;

use super::annotations::KnownAnnotation;
use super::cursor::{Failed, Parsed, Parser};
use crate::ast::{Binding, ExternName, Idx, Mention, Name, Ref};
use crate::language::lex::float::{self, Format};
use crate::language::lex::integer::{self, NumberError};
use crate::language::lex::{TokenKind, string};
use crate::language::{Form, Space, lex};
use crate::syntax::{Expectation, Literal, SyntaxErrorKind as Error, typos};

impl<'a> Parser<'a> {
    /// Whether the next token is meant as a number. `inf` and `nan` lex as keywords.
    pub fn at_number(&self) -> bool {
        let word = self.word();
        self.kind() == TokenKind::Number
            || matches!(word, "inf" | "nan")
            || word.starts_with("nan:")
    }

    /// An integer without a sign.
    #[inline(always)]
    pub fn unsigned(&mut self, bits: u32, what: &'static str) -> Parsed<u64> {
        self.number(integer::unsigned(self.token_bytes(), bits), Literal::Unsigned { bits, what })
    }

    /// An integer constant, signed or not. Its low `bits` bits are the value.
    #[inline]
    pub fn integer(&mut self, bits: u32) -> Parsed<u64> {
        self.number(integer::wrapping(self.token_bytes(), bits), Literal::Integer { bits })
    }

    pub fn float(&mut self, format: Format) -> Parsed<u64> {
        self.number(float::parse(self.spelling(), format), Literal::Float)
    }

    #[inline(always)]
    fn number(&mut self, value: Result<u64, NumberError>, literal: Literal) -> Parsed<u64> {
        match value {
            Ok(value) => {
                self.advance();
                Ok(value)
            }
            Err(error) => Err(self.bad_number(error, literal)),
        }
    }

    #[cold]
    fn bad_number(&mut self, error: NumberError, literal: Literal) -> Failed {
        let spelling = self.spelling();
        // These are valid tokens in scripts or in older text, so report them as unexpected rather
        // than malformed.
        let is_word =
            matches!(spelling, "nan:canonical" | "nan:arithmetic" | "+infinity" | "-infinity");
        let is_malformed = (self.kind() == TokenKind::Number || spelling.starts_with("nan:"))
            && !is_word
            && float::parse(spelling, Format::F64) == Err(NumberError::Malformed);
        if error == NumberError::OutOfRange || is_malformed {
            self.fail(self.token.span, Error::Literal(literal, error))
        } else {
            self.expected(Expectation::Literal(literal))
        }
    }

    /// A string that must be UTF-8, such as an export's name.
    pub fn name_string(&mut self, what: &'static str) -> Parsed<ExternName> {
        let at = self.at();
        self.text_string(what)?;
        Ok(ExternName { at, text: lex::name_at(self.text, at).into() })
    }

    pub fn text_string(&mut self, what: &'static str) -> Parsed<Cow<'a, str>> {
        if self.kind() != TokenKind::String {
            return Err(self.expected_other(what));
        }
        let text = self.utf8(self.spelling());
        self.advance();
        Ok(text.unwrap_or_default())
    }

    fn utf8(&mut self, quoted: &'a str) -> Option<Cow<'a, str>> {
        let text = string::decode_text(quoted);
        if text.is_none() {
            self.report(self.token.span, Error::NameNotUtf8);
        }
        text
    }

    /// Any number of strings, joined.
    pub fn strings(&mut self, bytes: &mut Vec<u8>) {
        while self.kind() == TokenKind::String {
            string::decode_into(self.spelling(), bytes);
            self.advance();
        }
    }

    /// Consumes a `$name` if one is next.
    #[inline(always)]
    pub fn id(&mut self) -> Option<Name> {
        if self.kind() != TokenKind::Id {
            return None;
        }
        let name = Name::at(self.at());
        self.scratch.has_names = true;
        if self.text.as_bytes()[self.token.span.end as usize - 1] == b'"' {
            self.check_quoted_id();
        }
        self.advance();
        name
    }

    #[inline(never)]
    fn check_quoted_id(&mut self) {
        let quoted = &self.spelling()[1..];
        // Only an escape can make the name invalid UTF-8.
        if memchr::memchr(b'\\', quoted.as_bytes()).is_some() {
            self.utf8(quoted);
        } else if quoted == "\"\"" {
            self.report(self.token.span, Error::EmptyName);
        }
    }

    /// `$name? (@name "…")?`
    #[inline]
    pub fn binding(&mut self) -> Binding {
        let id = self.id();
        let alias =
            if self.annotation() == Some(KnownAnnotation::Name) { self.alias() } else { None };
        Binding { id, alias }
    }

    fn alias(&mut self) -> Option<Name> {
        self.scratch.has_names = true;
        self.recovering(|parser| {
            parser.open();
            let name = Name::at(parser.at()).ok_or(Failed)?;
            parser.text_string("the name, as a string")?;
            parser.close().map(|()| name)
        })
    }

    #[inline]
    pub fn at_index(&self) -> bool {
        matches!(self.kind(), TokenKind::Id | TokenKind::Number)
    }

    #[inline]
    pub fn index<I: Idx>(&mut self) -> Parsed<Ref<I>> {
        let Ref { at, value } = self.index_in(I::SPACE)?;
        Ok(Ref { at, value: value.map(I::new) })
    }

    #[inline(always)]
    pub fn index_in(&mut self, space: Space) -> Parsed<Ref<u32>> {
        let span = self.token.span;
        let value = match self.kind() {
            TokenKind::Id => self.id().and(None),
            TokenKind::Number => Some(self.unsigned(32, "an index")? as u32),
            _ => self.bare_index(space).map(|()| None)?,
        };
        self.mention(Mention { span, space });
        Ok(Ref { at: span.start, value })
    }

    #[inline]
    pub fn mention(&mut self, mention: Mention) {
        if self.settings.mentions {
            self.out.mentions.push(mention);
        }
    }

    /// Reads a word where an index belongs as a name without its `$`, as in `call f`. Fails if the
    /// word is the next instruction, as in `call i32.add`.
    #[cold]
    fn bare_index(&mut self, space: Space) -> Parsed<()> {
        let word = self.spelling();
        let is_last = || self.second_token().is_none_or(|next| next.kind == TokenKind::RParen);
        let is_next_instruction = typos::is_instruction(word)
            && (typos::looks_like_instruction(word) || !self.is_on_same_line() && !is_last());
        if !self.at_bare_word() || is_next_instruction || word.contains('=') {
            return Err(self.expected(Expectation::Index(space)));
        }
        self.bare_name();
        Ok(())
    }

    /// Whether the next token would be a name if it had a `$`.
    fn at_bare_word(&self) -> bool {
        matches!(self.kind(), TokenKind::Keyword | TokenKind::Reserved)
            && self.spelling().bytes().all(lex::is_idchar)
            && self
                .spelling()
                .starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }

    fn bare_name(&mut self) -> Option<Name> {
        let name = Name::at(self.at());
        self.report(self.token.span, Error::MissingDollar);
        self.scratch.has_names = true;
        self.advance();
        name
    }

    /// As [`Self::binding`], but also accepts and reports a name without its `$`, as in
    /// `(func main (result i32) …)`. `form` is `None` for a block.
    #[inline]
    pub fn binding_of(&mut self, form: Option<Form>) -> Binding {
        let mut binding = self.binding();
        let is_word = matches!(self.kind(), TokenKind::Keyword | TokenKind::Reserved);
        if binding.id.is_none()
            && is_word
            && !self.token_bytes().contains(&b'.')
            && !typos::is_number_type(self.word())
            && self.at_bare_binding(form)
        {
            binding.id = self.bare_name();
        }
        binding
    }

    /// Whether the next word can only be meant as the name of `form`, like `x` in `(param x i32)`.
    fn at_bare_binding(&self, form: Option<Form>) -> bool {
        let word = self.spelling();
        let declares_value =
            matches!(form, Some(Form::Param | Form::Local | Form::Field | Form::Global));
        let is_taken = match declares_value {
            true => typos::is_type_word(word) || matches!(word, "mut" | "ref" | "null" | "shared"),
            false => {
                typos::is_known(word)
                    || self.op_named(word).is_some()
                    || matches!(word, "declare" | "binary" | "quote" | "final" | "let" | "pop")
            }
        };
        if is_taken || !self.at_bare_word() || !self.is_on_same_line() {
            return false;
        }
        let next = self.second_token().map_or("", |next| &self.text[next.span.range()]);
        let after = || {
            self.second_token()
                .map_or("", |next| &self.text[lex::token_at(self.text, next.span.end).range()])
        };
        match form {
            // A word before a type is a name, unless it is a misspelt type: `i33` in
            // `(param i33 i32)`.
            _ if declares_value => {
                (typos::is_type_word(next)
                    || next == "(" && matches!(after(), "ref" | "mut" | "export" | "import"))
                    && !(word.contains(|it: char| it.is_ascii_digit())
                        && typos::value_type(word).is_some())
            }
            Some(Form::Func) if next == ")" => false,
            Some(Form::Func) | None => {
                !typos::looks_like_instruction(word)
                    || next == "(" && Form::Func.child(after()).is_some()
                    || form.is_none()
                        && self.text[self.token.span.end as usize..].starts_with(['\n', '\r'])
            }
            _ => next != ")",
        }
    }
}
