//! Semantic tokens: each name and index is coloured by what it refers to.

use crate::ast::Composite;
use crate::base::Span;
use crate::ide::document::Document;
use crate::ide::place::{is_head, is_type};
use crate::ide::symbols::{Occurrence, OccurrenceRole, Symbol};
use crate::language::Space;
use crate::syntax::{Kind, Node};

/// What a token, a symbol or a completion is. It chooses the colour or the icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Keyword,
    Instruction,
    StructType,
    ArrayType,
    OtherType,
    Function,
    Tag,
    Segment,
    Variable,
    Parameter,
    Field,
    Label,
    Number,
    String,
    Comment,
}

/// The names of the bits below, in order.
pub(crate) const MODIFIER_NAMES: [&str; 5] =
    ["declaration", "modification", "static", "readonly", "defaultLibrary"];
const DECLARATION: u32 = 1;
const MODIFICATION: u32 = 2;
const STATIC: u32 = 4;
const READONLY: u32 = 8;
const BUILT_IN: u32 = 16;

impl Document<'_> {
    /// The tokens that overlap `within`, each with its modifiers. A token of several lines comes
    /// a line at a time, since few editors take it whole.
    pub(crate) fn tokens(&self, within: Span) -> impl Iterator<Item = (Span, Category, u32)> {
        let mut occurrences = self.occurrences().within(within).iter().peekable();
        let classify = move |node: Node| {
            while occurrences.next_if(|found| found.span.start < node.span().start).is_some() {}
            let occurrence = occurrences.next_if(|found| found.span == node.span());
            let (category, modifiers) = match (node.kind(), occurrence) {
                (Kind::Id | Kind::Number, Some(it)) => {
                    (self.category(it.symbol), self.modifiers(it))
                }
                (Kind::Keyword, _) => of_keyword(node),
                (Kind::Number, _) => (Category::Number, 0),
                (Kind::String, _) => (Category::String, 0),
                (Kind::LineComment | Kind::BlockComment, _) => (Category::Comment, 0),
                _ => return None,
            };
            Some(self.lines_of(node.span()).map(move |line| (line, category, modifiers)))
        };
        let nodes = self.tree().nodes().take_while(move |node| node.span().start < within.end);
        nodes.filter(move |node| within.start < node.span().end).filter_map(classify).flatten()
    }

    fn lines_of(&self, span: Span) -> impl Iterator<Item = Span> {
        let mut start = span.start as usize;
        self.source(span).split(['\n', '\r']).filter_map(move |line| {
            let range = start..start + line.len();
            start = range.end + 1;
            (!line.is_empty()).then(|| Span::of(range))
        })
    }

    pub(in crate::ide) fn category(&self, symbol: Symbol) -> Category {
        match symbol {
            Symbol::Item(Space::Type, ty) => match self.module().types[ty as usize].composite {
                Composite::Struct(_) => Category::StructType,
                Composite::Array(_) => Category::ArrayType,
                _ => Category::OtherType,
            },
            Symbol::Item(Space::Func, _) => Category::Function,
            Symbol::Item(Space::Tag, _) => Category::Tag,
            Symbol::Item(Space::Elem | Space::Data, _) => Category::Segment,
            Symbol::Local(func, local) if matches!(self.local(func, local), Some((_, true))) => {
                Category::Parameter
            }
            Symbol::Item(..) | Symbol::Local(..) => Category::Variable,
            Symbol::Field(..) => Category::Field,
            Symbol::Label(..) => Category::Label,
        }
    }

    fn modifiers(&self, &Occurrence { symbol, role, .. }: &Occurrence) -> u32 {
        let of_space = match symbol.space() {
            Space::Global | Space::Table | Space::Memory | Space::Elem | Space::Data => STATIC,
            _ => 0,
        };
        let of_role = match role {
            OccurrenceRole::Declares => DECLARATION,
            OccurrenceRole::Writes => MODIFICATION,
            OccurrenceRole::Calls | OccurrenceRole::Refers => 0,
        };
        of_space | of_role | if self.is_immutable(symbol) { READONLY } else { 0 }
    }
}

fn of_keyword(node: Node) -> (Category, u32) {
    let word = node.text();
    match node.flat_op() {
        Some(_) if word.contains('.') => (Category::Instruction, 0),
        None if word == "inf" || word.starts_with("nan") => (Category::Number, 0),
        // `func`, `struct` and `array` open a definition, or else name a heap type.
        None if is_type(word) && !is_head(node) => (Category::OtherType, BUILT_IN),
        _ => (Category::Keyword, 0),
    }
}
