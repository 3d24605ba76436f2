//! Hover: what a name, an index, a built-in type or an instruction is.

mod instruction;
mod segment;
mod types;

use std::iter;

use super::standard_imports::host_func;
use crate::base::{Offset, Span, clip};
use crate::ide::document::Document;
use crate::ide::place::{Started, is_head, token_at};
use crate::ide::symbols::{OccurrenceRole, Symbol};
use crate::language::{Keyword, Op, Space};
use crate::syntax::Kind;
use crate::syntax::nodes::SegmentNode;
use crate::tools::format::{FormatOptions, format};

/// A pop-up is narrower than an editor.
const CODE_WIDTH: usize = 72;

/// The most names that a sentence lists.
const MAX_LISTED: usize = 12;

/// What a pop-up shows about a token.
pub(crate) struct Hover {
    pub span: Span,
    pub code: String,
    /// In Markdown.
    pub paragraphs: Vec<String>,
}

/// A hover's code and paragraphs.
type Card = (String, Vec<String>);

impl Document<'_> {
    pub(crate) fn hover(&self, cursor: Offset) -> Option<Hover> {
        let token = token_at(self.tree(), cursor)?;
        let span = token.span();
        let of_symbol = || {
            let found = self.occurrences().at(span.start)?;
            (found.span == span).then(|| symbol_card(self, found.symbol))
        };
        // On the keyword of a named segment, as in `(data $d …)`, the hover is that of the name.
        let of_item = || {
            let name = SegmentNode::cast(token.parent().filter(|_| is_head(token))?)?.name()?;
            let found = self.occurrences().at(name.span().start)?;
            (found.role == OccurrenceRole::Declares).then(|| symbol_card(self, found.symbol))
        };
        let (code, paragraphs) = match (token.kind(), Started::of(token)) {
            (_, Some(started)) => instruction::card(self, &started),
            (Kind::Id | Kind::Number, _) => of_symbol()?,
            (Kind::Keyword, _) => types::built_in(token).or_else(of_symbol).or_else(of_item)?,
            (Kind::String, _) => match host_func(token) {
                Some(func) => (format!("(func {func})"), vec![func.summary.to_owned()]),
                None => segment::string_card(self, token)?,
            },
            _ => return None,
        };
        Some(Hover { span, code, paragraphs })
    }

    /// The hover of `symbol`, for a token that is not its name.
    pub(in crate::ide) fn hover_of(&self, symbol: Symbol, span: Span) -> Hover {
        let (code, paragraphs) = symbol_card(self, symbol);
        Hover { span, code, paragraphs }
    }

    /// The lines of comment that stand right above a declaration.
    pub(in crate::ide) fn comment_on(&self, symbol: Symbol) -> Option<String> {
        let anchor = self.declaration(symbol).filter(|it| it.is_written())?.anchor;
        self.comment_above(anchor).filter(|_| symbol.space() != Space::Label)
    }

    /// The lines of comment right above the form that has `token`.
    pub(in crate::ide) fn comment_above(&self, token: Span) -> Option<String> {
        let line = |offset: Offset| self.line_of(offset);
        let form = self.tree().node_at(token.start as usize)?.parent()?;
        let form = form.parent().filter(|outer| outer.is(Keyword::Import)).unwrap_or(form);
        let above = iter::successors(form.previous_sibling(), |node| node.previous_sibling());
        let mut lines: Vec<&str> = (above.zip(1..))
            .take_while(|&(node, distance)| {
                self.is_comment_line(node)
                    && line(node.span().start) + distance == line(form.span().start)
            })
            .map(|(comment, _)| comment.text().trim_start_matches(';').trim())
            .collect();
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}

fn symbol_card(document: &Document, symbol: Symbol) -> Card {
    let summary = document.summary(symbol);
    let options = FormatOptions { width: CODE_WIDTH, ..FormatOptions::default() };
    let code = format(&summary, &options).map_or(summary, |code| code.trim_end().to_owned());
    let mut paragraphs = vec![identity(document, symbol)];
    paragraphs.extend(segment::extent(document, symbol));
    paragraphs.extend(document.comment_on(symbol));
    paragraphs.extend(symbol.index().into_iter().flat_map(|ty| types::relatives(document, ty)));
    (code, paragraphs)
}

/// A symbol's index and where it belongs, such as "Field 1 of `$point`."
fn identity(document: &Document, symbol: Symbol) -> String {
    let title = |owner: Symbol| document.title(owner);
    match symbol {
        Symbol::Item(space, index) => {
            let (initial, rest) = space.noun().split_at(1);
            format!("{}{rest} {index}{}.", initial.to_uppercase(), links(document, space, index))
        }
        Symbol::Local(func, local) => {
            format!("Local {} of `{}`.", local.0, title(Symbol::of(func)))
        }
        Symbol::Field(ty, field) => format!("Field {} of `{}`.", field.0, title(Symbol::of(ty))),
        Symbol::Label(_, None) => "A branch to this label returns from the function.".to_owned(),
        Symbol::Label(func, Some(opener)) if document.opener(func, opener).op == Op::Loop => {
            "A branch to this label goes back to the start of the loop.".to_owned()
        }
        Symbol::Label(..) => "A branch to this label goes to the end of the block.".to_owned(),
    }
}

/// How an item is imported and exported.
fn links(document: &Document, space: Space, index: u32) -> String {
    let module = document.module();
    let quoted =
        |name: &crate::ast::ExternName| clip(document.source(document.locator().token(name.at)));
    let imports = module.imports.iter().flat_map(|import| {
        let items =
            import.items.iter().filter(|item| (item.kind.space(), item.index) == (space, index));
        items.map(|item| {
            format!(", imported as `{} {}`", quoted(&import.module), quoted(&item.name))
        })
    });
    let exports = (module.exports.iter())
        .filter(|export| (export.kind.space(), export.item.value) == (space, Some(index)))
        .map(|export| format!(", exported as `{}`", quoted(&export.name)));
    imports.chain(exports).take(MAX_LISTED).collect()
}

/// The first few of `names`, each as code.
fn listed(names: impl Iterator<Item = String>, separator: &str) -> String {
    let mut shown: Vec<String> =
        names.take(MAX_LISTED + 1).map(|name| format!("`{name}`")).collect();
    if let Some(last) = shown.get_mut(MAX_LISTED) {
        *last = "…".to_owned();
    }
    shown.join(separator)
}
