//! Single tokens: numbers, strings, names and indices.

use std::borrow::Cow;

use super::annotations::Known;
use super::cursor::{Failed, Parsed, Parser};
use crate::ast::{Binding, Idx, Mention, Name, Ref};
use crate::base::clip;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Space;
use crate::language::lex::float::{self, Format};
use crate::language::lex::integer::{self, NumberError};
use crate::language::lex::{TokenKind, string};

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
    pub fn unsigned(&mut self, bits: u32, what: &str) -> Parsed<u64> {
        let value = integer::unsigned(self.token_bytes(), bits);
        self.number(value, what, || format!("the largest is {}", u64::MAX >> (64 - bits)))
    }

    /// An integer constant, signed or not. Its low `bits` bits are the value.
    #[inline]
    pub fn integer(&mut self, bits: u32) -> Parsed<u64> {
        let value = integer::wrapping(self.token_bytes(), bits);
        let range = || {
            format!(
                "an `i{bits}` is written from {} to {}",
                i64::MIN >> (64 - bits),
                u64::MAX >> (64 - bits)
            )
        };
        self.number(value, "an integer", range)
    }

    pub fn float(&mut self, format: Format) -> Parsed<u64> {
        let spelling = self.spelling();
        let why = || {
            if spelling.contains("nan") {
                "a NaN's payload is not zero, and fits the fraction's bits"
            } else {
                "it would round to infinity, which is written `inf`"
            }
            .to_owned()
        };
        self.number(float::parse(spelling, format), "a number", why)
    }

    #[inline(always)]
    fn number(
        &mut self,
        value: Result<u64, NumberError>,
        what: &str,
        range: impl FnOnce() -> String,
    ) -> Parsed<u64> {
        match value {
            Ok(value) => {
                self.advance();
                Ok(value)
            }
            Err(error) => Err(self.bad_number(error, what, range())),
        }
    }

    #[cold]
    fn bad_number(&mut self, error: NumberError, what: &str, range: String) -> Failed {
        let (spelling, span) = (self.spelling(), self.token.span);
        if error == NumberError::OutOfRange {
            let message = format!("`{}` is out of range for {what} here", clip(spelling));
            return self.fail(Diagnostic::new(Code::LiteralRange, span, message).note(range));
        }
        if (self.kind() == TokenKind::Number || spelling.starts_with("nan:"))
            && !matches!(spelling, "nan:canonical" | "nan:arithmetic")
            && float::parse(spelling, Format::F64) == Err(NumberError::Malformed)
        {
            let error = Diagnostic::new(
                Code::MalformedToken,
                span,
                format!("`{}` is not a well-formed number", clip(spelling)),
            );
            return self.fail(error.note("numbers are decimal or start with `0x`, take no suffix, and may have a single `_` between two digits"));
        }
        let is_float = float::parse(spelling, Format::F64).is_ok() && spelling.contains('.');
        let note = "a number with a fraction needs `f32.const` or `f64.const`";
        self.expected_with(what, |error| error.notes_from(is_float.then(|| note.to_owned())))
    }

    /// A string that must be UTF-8, such as an export's name.
    pub fn name_string(&mut self, what: &str) -> Parsed<Name> {
        let name = Name::at(self.at()).ok_or(Failed);
        self.text_string(what)?;
        name
    }

    pub fn text_string(&mut self, what: &str) -> Parsed<Cow<'a, str>> {
        if self.kind() != TokenKind::String {
            return Err(self.expected(what));
        }
        let text = self.utf8(self.spelling());
        self.advance();
        Ok(text.unwrap_or_default())
    }

    fn utf8(&mut self, quoted: &'a str) -> Option<Cow<'a, str>> {
        let text = string::decode_text(quoted);
        if text.is_none() {
            self.report(not_utf8(self.token.span));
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
        // Only an escape can spoil the UTF-8.
        if memchr::memchr(b'\\', quoted.as_bytes()).is_some() {
            self.utf8(quoted);
        } else if quoted == "\"\"" {
            self.report(Diagnostic::new(
                Code::EmptyName,
                self.token.span,
                "an identifier cannot be empty",
            ));
        }
    }

    /// `$name? (@name "…")?`
    #[inline]
    pub fn binding(&mut self) -> Binding {
        let id = self.id();
        let alias = if self.annotation() == Some(Known::Name) { self.alias() } else { None };
        Binding { id, alias }
    }

    fn alias(&mut self) -> Option<Name> {
        self.scratch.has_names = true;
        self.recovering(|parser| {
            parser.open();
            let name = parser.name_string("the name, as a string")?;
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
            _ => return Err(self.expected_index(space)),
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

    #[cold]
    fn expected_index(&mut self, space: Space) -> Failed {
        let (word, span) = (self.word(), self.token.span);
        let forgot_dollar = !word.is_empty()
            && crate::language::Op::from_name(word.as_bytes()).is_none()
            && !word.contains('=');
        self.expected_with(&format!("the name or index of the {}", space.noun()), |error| {
            match forgot_dollar {
                true => error.suggest(
                    format!("a name starts with `$`: `${}`", clip(word)),
                    vec![Edit::insert(span.start, "$")],
                ),
                false if space == Space::Field => error
                    .note("a struct's type comes first, then the field: `struct.get $point $x`"),
                false => error,
            }
        })
    }
}

pub(super) fn not_utf8(span: crate::base::Span) -> Diagnostic {
    Diagnostic::new(Code::NameNotUtf8, span, "this name is not valid UTF-8")
        .note("an escape such as `\\e9` is one byte; the character U+00E9 is `\\u{e9}`")
}
