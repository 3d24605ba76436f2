//! Parses tokens into the AST, by recursive descent over the fixed levels of `grammar/wat.ebnf`.
//!
//! The parser always returns a module. After an error it resumes at the next instruction or field,
//! and marks whatever it could not read as unknown.

mod annotations;
mod atoms;
mod body;
mod body_recovery;
mod chunks;
mod cursor;
mod deferred;
mod field_lines;
mod fields;
mod header;
mod immediates;
mod items;
mod parens;
mod segments;
mod short_cut;
mod types;

pub(crate) use annotations::KnownAnnotation;
use cursor::Parser;
pub(crate) use deferred::CodeParser;
pub(crate) use parens::is_structural;

use crate::ast::{Mention, Module, ValType};
use crate::base::{MAX_TEXT_LEN, Offset, Span, Threads};
use crate::language::lex::TokenKind;
use crate::language::{Dialect, Features, Form};
use crate::syntax::balance::Stretch;
use crate::syntax::{ParenError, SyntaxError, SyntaxErrorKind as Error};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub features: Features,
    pub dialect: Dialect,
    /// Whether to fill in [`Output::mentions`].
    pub mentions: bool,
    pub code: Code,
}

/// What to do with the locals and the body of a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Code {
    #[default]
    Parse,
    /// Leave them to a [`CodeParser`]. The end of each function is then guessed, and the
    /// `CodeParser` checks the guess.
    Skip,
}

/// Text that holds no module fields, and is not parsed further.
#[derive(Debug)]
pub(crate) enum Opaque {
    /// `(module binary "…")`, with the span of its head.
    Binary(Span, Vec<u8>),
    /// `(component …)`, with the span of its head.
    Component(Span),
}

#[derive(Debug, Default)]
pub(crate) struct Output {
    pub module: Module,
    pub opaque: Option<Opaque>,
    pub errors: Vec<SyntaxError>,
    /// Every use of an index or a name, in text order.
    pub mentions: Vec<Mention>,
    /// The offset of each annotation that `wgc` does not know.
    pub unknown_annotations: Vec<Offset>,
    /// The offset of each `@custom` section's name.
    pub custom_names: Vec<Offset>,
    /// The identifiers inside unknown annotations.
    pub annotated_names: Vec<Offset>,
    /// The identifiers in text that was skipped. Such a name may have been a declaration.
    pub skipped_names: Vec<Offset>,
    /// The sorted offsets of unknown names that are not reported, since they occur in skipped text.
    /// The resolver fills this in.
    pub uses_of_skipped_names: Vec<Offset>,
    /// The fields as their indentation divides them, if recovery has needed that.
    pub stretches: Option<Vec<Stretch>>,
    /// The fields with unbalanced parentheses, in text order. Their declarations are poisoned.
    pub unbalanced: Vec<Span>,
    /// With [`Code::Skip`], the skipped text of each defined function: from the start of its code
    /// to the token after its `)`.
    pub skipped_code: Vec<Span>,
    /// Whether there is an error that a missing or extra parenthesis could have caused.
    may_be_unbalanced: bool,
    /// Whether the text ended inside a form.
    ran_out: bool,
    fatal: Option<SyntaxError>,
}

impl Output {
    /// For a module that no parser made, and of which there is nothing else to say.
    pub fn of_module(module: Module) -> Output {
        Output { module, ..Output::default() }
    }

    pub fn is_unbalanced_at(&self, at: Offset) -> bool {
        is_within(&self.unbalanced, at)
    }

    pub fn is_clean(&self) -> bool {
        self.errors.is_empty() && !self.may_be_unbalanced && self.fatal.is_none()
    }

    fn refusal(reason: SyntaxError) -> Output {
        Output { errors: vec![reason], ..Output::default() }
    }

    fn reserve_for<'a>(&mut self, chunks: impl Iterator<Item = &'a Output> + Clone) {
        let total =
            |len: fn(&Module) -> usize| chunks.clone().map(|chunk| len(&chunk.module)).sum();
        self.module.types.reserve(total(|module| module.types.len()));
        self.module.funcs.reserve(total(|module| module.funcs.len()));
        self.module.globals.reserve(total(|module| module.globals.len()));
        self.module.datas.reserve(total(|module| module.datas.len()));
    }

    fn append(&mut self, mut later: Output) {
        self.module.append(later.module);
        self.errors.append(&mut later.errors);
        self.mentions.append(&mut later.mentions);
        self.unknown_annotations.append(&mut later.unknown_annotations);
        self.custom_names.append(&mut later.custom_names);
        self.annotated_names.append(&mut later.annotated_names);
        self.skipped_names.append(&mut later.skipped_names);
        self.unbalanced.append(&mut later.unbalanced);
        self.skipped_code.append(&mut later.skipped_code);
        self.may_be_unbalanced |= later.may_be_unbalanced;
        self.ran_out |= later.ran_out;
        self.fatal = self.fatal.take().or(later.fatal);
    }
}

pub(crate) fn parse(text: &str, settings: Settings) -> Output {
    if text.len() > MAX_TEXT_LEN {
        return Output::refusal(SyntaxError::new(Span::at(0), Error::TooLong));
    }
    let mut out = parse_in_full(text, settings);
    if let Some(reason) = out.fatal.take() {
        return Output::refusal(reason);
    }
    if out.may_be_unbalanced && settings.code == Code::Parse {
        out = parens::recover(text, settings, out);
    }
    finish(text, out)
}

/// Parses a text that has unbalanced fields, and whose [`Output::stretches`] are known from an
/// earlier version. The errors about those fields' parentheses are left out.
#[cfg(feature = "lsp")]
pub(crate) fn parse_stretches(text: &str, settings: Settings, stretches: Vec<Stretch>) -> Output {
    finish(text, parens::parse_each(text, settings, stretches))
}

fn finish(text: &str, mut out: Output) -> Output {
    fields::check_order(text, &mut out);
    out.module.threads = Threads::for_text(text);
    out
}

/// Parses a list of module fields. `None` if its parentheses do not balance.
pub(crate) fn parse_fields(text: &str, settings: Settings) -> Option<Output> {
    let mut parser = Parser::new(text, 0, settings);
    parser.fields_until(|_| false);
    let is_whole = parser.kind() == TokenKind::End && !parser.out.ran_out;
    (is_whole && parser.out.fatal.is_none()).then_some(parser.out)
}

/// Parses a value type on its own, as given on a command line. Names in it are not resolved.
pub(crate) fn parse_val_type(text: &str) -> Result<ValType, Vec<SyntaxError>> {
    let mut parser = Parser::new(text, 0, Settings::default());
    let ty = parser.val_type();
    if ty.is_ok() && parser.kind() != TokenKind::End {
        parser.expected_other("nothing after the type");
    }
    match ty {
        Ok(ty) if parser.out.is_clean() => Ok(ty),
        _ if parser.out.errors.is_empty() => Err(vec![truncated(text)]),
        _ => Err(parser.out.errors),
    }
}

fn parse_in_full(text: &str, settings: Settings) -> Output {
    let mut parser = Parser::new(text, 0, settings);
    let head = parser.token.span;
    if parser.head == "component" {
        parser.out.opaque = Some(Opaque::Component(head));
        return parser.out;
    }
    let is_wrapped = parser.form_among(&[Form::Module]).inspect(|_| parser.open()).is_some();
    if is_wrapped {
        parser.out.module.binding = parser.binding_of(Some(Form::Module));
        if parser.eat_word("binary") {
            let mut bytes = Vec::new();
            parser.strings(&mut bytes);
            parser.finish_module(true);
            parser.out.opaque = Some(Opaque::Binary(head, bytes));
            return parser.out;
        }
    }
    let start = parser.at();
    let mut out = parser.out;
    let end = chunks::parse_fields(text, start, settings, &mut out);
    let mut parser = Parser::new(text, end, settings);
    parser.finish_module(is_wrapped);
    out.append(parser.out);
    out
}

fn truncated(text: &str) -> SyntaxError {
    SyntaxError::new(Span::at(text.len() as Offset), Error::Paren(ParenError::Truncated))
}

/// Whether one of `spans`, which are in text order, contains `at`.
fn is_within(spans: &[Span], at: Offset) -> bool {
    spans.get(spans.partition_point(|span| span.end <= at)).is_some_and(|span| span.start <= at)
}
