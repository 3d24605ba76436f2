//! Semantic tokens: each name and index is coloured by what it refers to.

use lsp_types::{
    Position, SemanticToken, SemanticTokens, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult,
};
use serde_json::{Value, json};

use crate::ast::{Abstract, ValType};
use crate::base::Span;
use crate::language::{Op, Space};
use crate::lsp::document::Document;
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::{Occurrence, Role, Symbol};
use crate::syntax::{Kind, Node};

macro_rules! classes {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy)]
        enum Class { $($variant,)* }

        const CLASS_NAMES: &[&str] = &[$($name,)*];
    };
}

classes! {
    Keyword "keyword",
    Instruction "operator",
    Type "type",
    Function "function",
    Variable "variable",
    Parameter "parameter",
    Field "property",
    Label "label",
    Tag "event",
    Number "number",
    String "string",
    Comment "comment",
}

/// The bits below, in order.
const MODIFIER_NAMES: [&str; 5] =
    ["declaration", "modification", "static", "readonly", "defaultLibrary"];
const DECLARATION: u32 = 1;
const MODIFICATION: u32 = 2;
const STATIC: u32 = 4;
const READONLY: u32 = 8;
const BUILT_IN: u32 = 16;

pub(super) fn legend() -> Value {
    json!({"tokenTypes": CLASS_NAMES, "tokenModifiers": MODIFIER_NAMES})
}

pub(super) fn full(document: &Document, _: SemanticTokensParams) -> Reply<SemanticTokensResult> {
    Ok(tokens(document, document.whole()).into())
}

pub(super) fn range(
    document: &Document,
    params: SemanticTokensRangeParams,
) -> Reply<SemanticTokensRangeResult> {
    Ok(tokens(document, document.span(params.range)?).into())
}

fn tokens(document: &Document, within: Span) -> SemanticTokens {
    let mut occurrences = document.occurrences().within(within).iter().peekable();
    let (mut data, mut previous) = (Vec::new(), Position::default());
    let nodes = document.tree().nodes().take_while(|node| node.span().start < within.end);
    for node in nodes.filter(|node| within.start < node.span().end) {
        while occurrences.next_if(|found| found.span.start < node.span().start).is_some() {}
        let occurrence = occurrences.next_if(|found| found.span == node.span());
        let Some((class, modifiers)) = classify(document, node, occurrence) else { continue };
        for line in lines_of(document, node.span()) {
            let lsp_types::Range { start, end } = document.range(line);
            let column_before = if start.line == previous.line { previous.character } else { 0 };
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character - column_before,
                length: end.character - start.character,
                token_type: class as u32,
                token_modifiers_bitset: modifiers,
            });
            previous = start;
        }
    }
    SemanticTokens { result_id: None, data }
}

/// Few editors take a token of several lines.
fn lines_of(document: &Document, span: Span) -> impl Iterator<Item = Span> {
    let mut start = span.start as usize;
    document.source(span).split(['\n', '\r']).filter_map(move |line| {
        let range = start..start + line.len();
        start = range.end + 1;
        (!line.is_empty()).then(|| Span::of(range))
    })
}

fn classify(document: &Document, node: Node, found: Option<&Occurrence>) -> Option<(Class, u32)> {
    Some(match (node.kind(), found) {
        (Kind::Id | Kind::Number, Some(found)) => of_symbol(document, found),
        (Kind::Keyword, _) => of_keyword(node),
        (Kind::Number, _) => (Class::Number, 0),
        (Kind::String, _) => (Class::String, 0),
        (Kind::LineComment | Kind::BlockComment, _) => (Class::Comment, 0),
        _ => return None,
    })
}

fn of_symbol(document: &Document, &Occurrence { symbol, role, .. }: &Occurrence) -> (Class, u32) {
    let readonly = |is_mutable: bool| if is_mutable { 0 } else { READONLY };
    let (class, modifiers) = match symbol {
        Symbol::Item(Space::Type, _) => (Class::Type, 0),
        Symbol::Item(Space::Func, _) => (Class::Function, 0),
        Symbol::Item(Space::Tag, _) => (Class::Tag, 0),
        Symbol::Item(Space::Global, global) => {
            let ty = document.module().globals[global as usize].ty;
            (Class::Variable, STATIC | readonly(ty.is_none_or(|ty| ty.mutable)))
        }
        Symbol::Item(..) => (Class::Variable, STATIC),
        Symbol::Local(..) if document.keyword(symbol) == "param" => (Class::Parameter, 0),
        Symbol::Local(..) => (Class::Variable, 0),
        Symbol::Field(ty, field) => {
            (Class::Field, readonly(document.field(ty, field).is_none_or(|field| field.mutable)))
        }
        Symbol::Label(..) => (Class::Label, 0),
    };
    let of_role = match role {
        Role::Declares => DECLARATION,
        Role::Writes => MODIFICATION,
        Role::Calls | Role::Refers => 0,
    };
    (class, modifiers | of_role)
}

fn of_keyword(node: Node) -> (Class, u32) {
    let word = node.text();
    // `func`, `struct` and `array` open a definition, or else name a heap type.
    let is_head = || node.parent().is_some_and(|form| form.code_children().next() == Some(node));
    match Op::from_name(word.as_bytes()) {
        Some(_) if word.contains('.') => (Class::Instruction, 0),
        Some(_) => (Class::Keyword, 0),
        None if word == "inf" || word.starts_with("nan") => (Class::Number, 0),
        None if is_type(word) && !is_head() => (Class::Type, BUILT_IN),
        None => (Class::Keyword, 0),
    }
}

fn is_type(word: &str) -> bool {
    matches!(word, "i8" | "i16")
        || ValType::NUMERIC.iter().any(|(_, name)| *name == word)
        || Abstract::from_keyword(word).or(Abstract::from_shorthand(word)).is_some()
}
