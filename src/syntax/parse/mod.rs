//! Tokens to AST, by recursive descent over the fixed levels of `grammar/wat.ebnf`.
//!
//! The parser always returns a module. After an error it picks up at the next instruction or
//! field, and what it could not read stands as unknown.

mod annotations;
mod atoms;
mod body;
mod body_errors;
mod chunks;
mod cursor;
mod fields;
mod immediates;
mod items;
mod segments;
mod suggest;
mod types;

use cursor::Parser;

use crate::ast::{Mention, Module, ValType};
use crate::base::{MAX_TEXT_LEN, Offset, Span};
use crate::diagnostics::{Code, Diagnostic};
use crate::language::lex::{self, TokenKind};
use crate::language::{Dialect, Features};
use crate::syntax::balance::{self, Stretch};

/// How many unknown instructions get a search for the nearest name. Few more are ever shown.
const MAX_SUGGESTIONS: usize = 200;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Settings {
    pub features: Features,
    pub dialect: Dialect,
    /// Whether to fill in [`Output::mentions`].
    pub mentions: bool,
}

/// Text that holds something other than module fields.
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
    pub diagnostics: Vec<Diagnostic>,
    /// Every use of an index or a name, in text order.
    pub mentions: Vec<Mention>,
    /// Where the annotations that mean nothing to `wgc` start.
    pub unknown_annotations: Vec<Offset>,
    /// The identifiers inside those annotations.
    pub annotated_names: Vec<Offset>,
    /// The identifiers in text that was skipped. Such a name may have been a declaration.
    pub skipped_names: Vec<Offset>,
    /// Text that was so misread that what later phases find in it would be an echo.
    pub damaged: Vec<Span>,
    /// Whether a segment was lost that may have declared functions for `ref.func`.
    pub lost_declarations: bool,
    /// Whether an error was of the kind that a lost parenthesis causes.
    may_be_unbalanced: bool,
    /// Whether the text ended inside a form.
    ran_out: bool,
    fatal: Option<Diagnostic>,
}

impl Output {
    fn is_clean(&self) -> bool {
        self.diagnostics.is_empty() && !self.may_be_unbalanced && self.fatal.is_none()
    }

    fn refusal(reason: Diagnostic) -> Output {
        Output { diagnostics: vec![reason], ..Output::default() }
    }

    fn reserve_for<'a>(&mut self, pieces: impl Iterator<Item = &'a Output> + Clone) {
        let total =
            |len: fn(&Module) -> usize| pieces.clone().map(|piece| len(&piece.module)).sum();
        self.module.types.reserve(total(|module| module.types.len()));
        self.module.funcs.reserve(total(|module| module.funcs.len()));
        self.module.globals.reserve(total(|module| module.globals.len()));
        self.module.datas.reserve(total(|module| module.datas.len()));
    }

    fn append(&mut self, mut later: Output) {
        self.module.append(later.module);
        self.diagnostics.append(&mut later.diagnostics);
        self.mentions.append(&mut later.mentions);
        self.unknown_annotations.append(&mut later.unknown_annotations);
        self.annotated_names.append(&mut later.annotated_names);
        self.skipped_names.append(&mut later.skipped_names);
        self.damaged.append(&mut later.damaged);
        self.lost_declarations |= later.lost_declarations;
        self.may_be_unbalanced |= later.may_be_unbalanced;
        self.ran_out |= later.ran_out;
        self.fatal = self.fatal.take().or(later.fatal);
    }
}

pub(crate) fn parse(text: &str, settings: Settings) -> Output {
    if text.len() > MAX_TEXT_LEN {
        return Output::refusal(lex::too_long());
    }
    let mut out = parse_in_full(text, settings);
    if let Some(reason) = out.fatal.take() {
        return Output::refusal(reason);
    }
    if out.may_be_unbalanced {
        out = reparse_by_indentation(text, settings, out);
    }
    fields::check_order(text, &out.module, &mut out.diagnostics);
    suggest_instructions(text, &mut out.diagnostics);
    out
}

/// A value type by itself, as a command line gives one. Names in it are not resolved.
pub(crate) fn parse_val_type(text: &str) -> Result<ValType, Vec<Diagnostic>> {
    let mut parser = Parser::new(text, 0, Settings::default());
    let ty = parser.val_type();
    if ty.is_ok() && parser.kind() != TokenKind::End {
        parser.expected("nothing after the type");
    }
    match ty {
        Ok(ty) if parser.out.is_clean() => Ok(ty),
        _ if parser.out.diagnostics.is_empty() => Err(vec![unfinished(text)]),
        _ => Err(parser.out.diagnostics),
    }
}

fn unfinished(text: &str) -> Diagnostic {
    Diagnostic::new(
        Code::UnclosedParen,
        Span::at(text.len() as Offset),
        "the text ends too soon: a `)` is missing",
    )
}

fn parse_in_full(text: &str, settings: Settings) -> Output {
    let mut parser = Parser::new(text, 0, settings);
    let head = parser.token.span;
    if parser.head == "component" {
        parser.out.opaque = Some(Opaque::Component(head));
        return parser.out;
    }
    let is_wrapped = parser.eat_form("module");
    if is_wrapped {
        parser.out.module.binding = parser.binding();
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

/// If indentation shows lost parentheses, parses each field within the lines that it seems to
/// have, so that one lost `)` gives one error and the other fields are still checked.
#[cold]
fn reparse_by_indentation(text: &str, settings: Settings, mut first: Output) -> Output {
    let survey = balance::survey(text);
    let has_runaway = survey.stretches.iter().any(|stretch| !stretch.balanced);
    // Odd indentation alone, in text that balances, proves nothing unless a field went astray.
    let field_went_astray = || {
        first.diagnostics.iter().any(|error| {
            error.code == Code::UnexpectedToken
                && survey.errors.iter().any(|lost| lost.span().start <= error.span().start)
        })
    };
    let is_lost = !survey.errors.is_empty()
        && (first.ran_out || field_went_astray() || !balance::unbalanced(text).is_empty());
    let needs_reparsing = is_lost || has_runaway && survey.errors.is_empty();
    if !needs_reparsing || first.opaque.is_some() {
        first.diagnostics.extend(survey.errors.into_iter().filter(|_| is_lost));
        if first.diagnostics.is_empty() {
            first.diagnostics.push(unfinished(text));
        }
        return first;
    }
    let mut out = Output { diagnostics: survey.errors, ..Output::default() };
    out.module.binding = first.module.binding;
    for stretch in survey.stretches {
        out.append(parse_stretch(text, stretch, settings));
    }
    if out.diagnostics.is_empty() {
        out.diagnostics = first.diagnostics;
    }
    out
}

fn parse_stretch(text: &str, stretch: Stretch, settings: Settings) -> Output {
    let mut parser = Parser::new(&text[..stretch.span.end as usize], stretch.span.start, settings);
    if parser.eat_word("module") {
        parser.binding();
    }
    parser.fields_until(|_| false);
    if !stretch.balanced {
        while parser.kind() != TokenKind::End {
            let _ = parser.close();
            parser.skip_item();
        }
        let is_lexical = |error: &Diagnostic| error.code < Code::MalformedToken;
        parser.out.diagnostics.retain(is_lexical);
        parser.out.damaged.push(stretch.span);
    }
    parser.out
}

fn suggest_instructions(text: &str, diagnostics: &mut [Diagnostic]) {
    let unknown = diagnostics.iter_mut().filter(|error| error.code == Code::UnknownInstruction);
    for error in unknown.take(MAX_SUGGESTIONS) {
        *error = suggest::for_instruction(text, error.clone());
    }
}
