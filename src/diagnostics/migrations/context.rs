//! What only migrations need to know about a text: which parts parsed, and where indices are used.

use std::cell::OnceCell;
use std::iter;

use crate::ast::{Abstract, Mention, TypeDef};
use crate::base::{CompactSort, Offset, Span};
use crate::diagnostics::context::FixContext;
use crate::language::Space;
use crate::language::lex::integer::NumberError;
use crate::syntax::{Node, SyntaxError, SyntaxErrorKind as Error, nodes, parse};

/// How many tokens after a syntax error may be immediates that the parser skipped.
const MAX_UNREAD_TOKENS: usize = 16;

#[derive(Default)]
pub(in crate::diagnostics) struct Cache {
    /// Where the malformed tokens are, in text order.
    bad_tokens: Vec<Offset>,
    /// The spans of the errors at which the parser skipped text, in text order.
    unread: Vec<Span>,
    mentions: OnceCell<Vec<Mention>>,
    /// The type that replaces `data` in this module, if one does.
    pub(super) data_type: OnceCell<Option<Abstract>>,
}

impl Cache {
    pub fn new(errors: &[SyntaxError]) -> Cache {
        let mut cache = Cache::default();
        for error in errors {
            match error.kind {
                _ if is_lexical(error) => cache.bad_tokens.push(error.span.start),
                Error::Unexpected(_)
                | Error::UnknownInstruction
                | Error::BareOperand(_)
                | Error::MissingDollar => cache.unread.push(error.span),
                _ => {}
            }
        }
        cache.bad_tokens.compact_sort();
        cache.unread.compact_sort();
        cache
    }
}

/// Whether an error is about tokens or parentheses. Those are the same in every version.
pub(super) fn is_lexical(error: &SyntaxError) -> bool {
    matches!(
        error.kind,
        Error::TooLong
            | Error::TooDeep
            | Error::BadToken(_)
            | Error::ForeignComment(_)
            | Error::EmptyName
            | Error::UnnamedAnnotation
            | Error::NameNotUtf8
            | Error::Literal(_, NumberError::Malformed)
            | Error::Paren(_)
    )
}

impl<'a> FixContext<'a> {
    /// Whether the field around `span` has no malformed token, and all parentheses balance.
    pub(super) fn is_sound(&self, span: Span) -> bool {
        let field = self.field_at(span);
        self.parsed.unbalanced.is_empty()
            && field.is_some_and(|field| !holds_any(field.span(), &self.migrations.bad_tokens))
    }

    fn field_at(&self, span: Span) -> Option<Node<'a>> {
        self.forms.get(self.forms.partition_point(|form| form.span().end <= span.start)).copied()
    }

    /// Whether a type definition did not parse, so that type equivalence is unknown.
    pub(super) fn has_unread_types(&self) -> bool {
        self.migrations
            .unread
            .iter()
            .any(|&span| self.field_at(span).is_some_and(nodes::defines_types))
    }

    /// The numbers in text that the parser skipped. Each may be an index into any space.
    pub(super) fn unread_numbers(&self) -> impl Iterator<Item = usize> {
        let numbers_from = |span: &Span| {
            let first = self.node_at(span.start)?;
            let first = nodes::items(first).next().unwrap_or(first);
            let rest = nodes::following(first).take_while(|&node| !nodes::is_instruction(node));
            let tokens = iter::once(first).chain(rest).flat_map(nodes::descendants);
            Some(tokens.take(MAX_UNREAD_TOKENS).filter_map(nodes::number))
        };
        self.migrations.unread.iter().filter_map(numbers_from).flatten()
    }

    pub(super) fn is_all_sound(&self) -> bool {
        self.parsed.unbalanced.is_empty() && self.migrations.bad_tokens.is_empty()
    }

    /// Whether an unknown annotation in `span` holds a form, which may be code: `(@m (br 0))`.
    pub(super) fn has_annotated_code(&self, span: Span) -> bool {
        let all = &self.parsed.unknown_annotations;
        let inside = all[all.partition_point(|&at| at < span.start)..]
            .iter()
            .take_while(|&&at| at < span.end);
        inside
            .filter_map(|&at| self.node_at(at))
            .flat_map(Node::children)
            .any(|child| !child.is_comment() && child.text().starts_with('('))
    }

    /// Every use of an index or a name, in text order. `assemble` does not record these, to stay
    /// fast, so the text is parsed again if a repair needs them.
    pub(super) fn mentions(&self) -> &[Mention] {
        if !self.parsed.mentions.is_empty() {
            return &self.parsed.mentions;
        }
        let settings = parse::Settings {
            features: self.features,
            dialect: self.dialect,
            mentions: true,
            code: parse::Code::Parse,
        };
        self.migrations.mentions.get_or_init(|| parse::parse(self.text, settings).mentions)
    }

    /// The uses of `space` that are written as numbers, which change if its items move.
    pub(super) fn numbers_in(&self, space: Space) -> impl Iterator<Item = (Span, usize)> {
        let in_space = self.mentions().iter().filter(move |mention| mention.space == space);
        in_space.filter_map(|mention| {
            Some((mention.span, nodes::number(self.node_at(mention.span.start)?)?))
        })
    }

    /// Whether the text uses the index of a type that an inline signature added, as in
    /// `(func (param i32)) (func (type 0))`.
    pub(super) fn numbers_an_implicit_type(&self) -> bool {
        let mut types =
            self.numbers_in(Space::Type).filter_map(|(_, at)| self.module.types.get(at));
        types.any(TypeDef::is_implicit)
    }
}

pub(super) fn holds_any(span: Span, sorted: &[Offset]) -> bool {
    sorted.get(sorted.partition_point(|&at| at < span.start)).is_some_and(|&at| at < span.end)
}
