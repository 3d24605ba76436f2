//! `(@string …)`: an array of a string's bytes, or of its UTF-16 code units.
//!
//! The array's type is the one that the annotation names, as in Wax. Without one it is `$bytes`, as
//! in js_of_ocaml; or else, as in Wax, the last plain `(array (mut i8))`, which is added if the
//! module has none. Arms may define types, so each variant decides this for itself.

use std::borrow::Cow;
use std::fmt::Write;

use foldhash::{HashMap, HashSet};

use super::expand::Replacements;
use super::{Annotation, ConditionalError, ConditionalErrorKind as Error, bytes_of};
use crate::base::{Offset, Span};
use crate::language::Keyword;
use crate::language::lex::{self, TokenKind, integer};
use crate::syntax::{Kind, Node, Tree, nodes};

/// No array type's definition has more keywords than this.
const MAX_WORDS: usize = 12;

/// The strings of a text, and what they need of its other fields.
#[derive(Default)]
pub(super) struct Strings {
    literals: Vec<Literal>,
    types: Vec<Definition>,
    type_names: HashSet<String>,
    /// Where each module field starts.
    pub fields: Vec<Offset>,
}

struct Literal {
    span: Span,
    /// The name of the global that a module field defines.
    name: Option<Span>,
    ty: Option<Span>,
    bytes: Vec<u8>,
}

/// A `(type …)` in the text.
struct Definition {
    span: Span,
    name: Option<Span>,
    /// The `rec` around it, or else its own span.
    field: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    I8,
    I16,
    Other,
}

/// The types of one variant.
#[derive(Default)]
struct Types<'a> {
    elements: Vec<Element>,
    indices: HashMap<Cow<'a, str>, usize>,
    /// The name or index of the type for strings that name none.
    default: Option<String>,
    /// The end of the last field that defines a type.
    end: Option<Offset>,
}

impl Strings {
    /// Finds the type definitions. Only a definition holds a form: `(type $t)` refers to one.
    pub fn new(tree: &Tree) -> Strings {
        let mut strings = Strings::default();
        let is_ignored =
            |parent: Node| parent.kind() == Kind::Annotation && Annotation::of(parent).is_none();
        // The `rec` that was opened last.
        let mut group = Span::default();
        for node in tree.nodes().filter(|node| node.kind() == Kind::Form) {
            let (span, has_form) =
                (node.span(), |it: Node| matches!(it.kind(), Kind::Form | Kind::Annotation));
            match node.keyword() {
                _ if node.parent().is_some_and(is_ignored) => {}
                Some(Keyword::Rec) => group = span,
                Some(Keyword::Type) if node.children().any(has_form) => {
                    let name = nodes::name(node);
                    strings.type_names.extend(name.map(|it| it.spelling().into()));
                    let field = if span.end <= group.end { group } else { span };
                    strings.types.push(Definition { span, name: name.map(Node::span), field });
                }
                _ => {}
            }
        }
        strings
    }

    /// Adds an `(@string …)`. `is_field` is `None` where a lost parenthesis leaves that open. It is
    /// then a field if it starts with a name that no type has.
    pub fn add(&mut self, node: Node, is_field: Option<bool>) -> Result<(), ConditionalError> {
        let bad = ConditionalError::new(node.span(), Error::BadString);
        let mut items = node.code_children().peekable();
        let names_global = |first: &Node| {
            first.kind() == Kind::Id
                && is_field.unwrap_or_else(|| !self.type_names.contains(&*first.spelling()))
        };
        let name = items.next_if(names_global).map(Node::span);
        let ty = items.next_if(|ty| matches!(ty.kind(), Kind::Id | Kind::Number)).map(Node::span);
        let bytes =
            bytes_of(items).filter(|_| name.is_some() || is_field != Some(true)).ok_or(bad)?;
        self.literals.push(Literal { span: node.span(), name, ty, bytes });
        Ok(())
    }

    /// The replacements for the strings that `others` leave in `text`.
    pub fn expand(&self, text: &str, others: &Replacements, is_malformed: bool) -> Expanded {
        let mut expanded = Expanded::default();
        let mut literals =
            self.literals.iter().filter(|it| !others.covers(it.span.start)).peekable();
        if literals.peek().is_none() {
            return expanded;
        }
        let mut types = self.types_in(text, others);
        // In a malformed text, the place for a new field is not known.
        if types.default.is_none() && !is_malformed && literals.clone().any(|it| it.ty.is_none()) {
            let first_field = || self.fields.iter().copied().find(|&at| !others.covers(at));
            if let Some(at) = types.end.or_else(first_field) {
                let mut name = String::from("<string>");
                while self.type_names.contains(&name) {
                    name.push('\'');
                }
                expanded
                    .replacements
                    .push((Span::at(at), format!("(type ${name} (array (mut i8)))")));
                types.default = Some(format!("${name}"));
            }
        }
        for literal in literals {
            let written = literal.ty.map(|ty| &text[ty.range()]);
            match (written.or(types.default.as_deref()), literal.elements(text, &types)) {
                (Some(ty), Ok(elements)) => {
                    literal.replace(ty, &elements, &mut expanded.replacements)
                }
                (_, elements) => {
                    expanded.errors.extend(elements.err());
                    expanded.unreadable.push(literal.span);
                }
            }
        }
        expanded
    }

    fn types_in<'a>(&self, text: &'a str, others: &Replacements) -> Types<'a> {
        let definitions =
            Vec::from_iter(self.types.iter().filter(|it| !others.covers(it.span.start)));
        let mut types = Types::default();
        for group in definitions.chunk_by(|a, b| a.field == b.field) {
            for &&Definition { span, name, field } in group {
                let start = name.map_or(span.start, |name| name.end);
                let tokens = lex::tokens_from(&text[..span.end as usize], start);
                let tokens = tokens
                    .filter(|it| it.kind == TokenKind::Keyword && !others.covers(it.span.start));
                let words = tokens.take(MAX_WORDS).map(|it| &text[it.span.range()]);
                let words = Vec::from_iter(words.filter(|&word| word != "type"));
                let index = types.elements.len();
                if let (["array", "mut", "i8"] | ["sub", "final", "array", "mut", "i8"], [_]) =
                    (&words[..], group)
                {
                    types.default =
                        Some(name.map_or(index.to_string(), |it| text[it.range()].into()));
                }
                types.elements.push(match words[..] {
                    [.., "array", "i8"] | [.., "array", "mut", "i8"] => Element::I8,
                    [.., "array", "i16"] | [.., "array", "mut", "i16"] => Element::I16,
                    _ => Element::Other,
                });
                types.indices.extend(name.map(|name| (lex::name_at(text, name.start), index)));
                types.end = Some(field.end);
            }
        }
        if types.indices.contains_key("bytes") {
            types.default = Some("$bytes".into());
        }
        types
    }
}

/// What the strings of one variant stand for.
#[derive(Default)]
pub(super) struct Expanded {
    pub replacements: Vec<(Span, String)>,
    /// The strings that could not be expanded.
    pub unreadable: Vec<Span>,
    pub errors: Vec<ConditionalError>,
}

impl Literal {
    /// A type that does not exist gets the bytes, and the resolver reports it.
    fn elements(&self, text: &str, types: &Types) -> Result<Vec<u16>, ConditionalError> {
        let element = |ty: Span| {
            let index = match text[ty.range()].as_bytes() {
                [b'$', ..] => *types.indices.get(&lex::name_at(text, ty.start))?,
                digits => integer::unsigned(digits, 32).ok()? as usize,
            };
            Some((ty, *types.elements.get(index)?))
        };
        match self.ty.and_then(element) {
            None | Some((_, Element::I8)) => Ok(self.bytes.iter().map(|&it| it.into()).collect()),
            Some((_, Element::I16)) => match str::from_utf8(&self.bytes) {
                Ok(text) => Ok(text.encode_utf16().collect()),
                Err(_) => Err(ConditionalError::new(self.span, Error::StringNotUtf8)),
            },
            Some((ty, Element::Other)) => Err(ConditionalError::new(ty, Error::StringType)),
        }
    }

    /// The name and the type stay where they are written, for messages and editors to point at.
    fn replace(&self, ty: &str, elements: &[u16], replacements: &mut Vec<(Span, String)>) {
        let mut operands = format!(" {}", elements.len());
        elements.iter().for_each(|element| _ = write!(operands, " (i32.const {element})"));
        let texts = match (self.name, self.ty) {
            (None, None) => vec![format!("(array.new_fixed {ty}{operands})")],
            (None, Some(_)) => vec!["(array.new_fixed ".into(), operands + ")"],
            (Some(_), None) => {
                vec!["(global ".into(), format!(" (ref {ty}) (array.new_fixed {ty}{operands}))")]
            }
            (Some(_), Some(_)) => {
                vec![
                    "(global ".into(),
                    " (ref ".into(),
                    format!(") (array.new_fixed {ty}{operands}))"),
                ]
            }
        };
        let kept = self.name.into_iter().chain(self.ty);
        let starts = [self.span.start].into_iter().chain(kept.clone().map(|it| it.end));
        let ends = kept.map(|it| it.start).chain([self.span.end]);
        replacements.extend(starts.zip(ends).map(|(start, end)| Span::new(start, end)).zip(texts));
    }
}
