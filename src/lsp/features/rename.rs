//! Renaming. What has no name yet gets one, and the numbers that refer to it give way to it.

use std::borrow::Cow;

use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use crate::ast::{FuncIdx, Idx};
use crate::base::{Span, clip};
use crate::diagnostics::Edit;
use crate::language::Space;
use crate::language::lex::{self, Lexer, TokenKind};
use crate::lsp::document::Document;
use crate::lsp::refusal::{Refusal, Reply};
use crate::lsp::symbols::{Block, Role, Symbol, blocks};
use crate::syntax::Node;

pub(super) fn prepare(
    document: &Document,
    params: TextDocumentPositionParams,
) -> Reply<Option<PrepareRenameResponse>> {
    let Some(found) = document.occurrences().at(document.offset(params.position)?) else {
        return Ok(None);
    };
    let name = document.name(found.symbol);
    if name.is_none() {
        first_name(document, found.symbol, "")?;
    }
    let (range, placeholder) = (document.range(found.span), name.unwrap_or("$").to_owned());
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder }))
}

pub(super) fn rename(document: &Document, params: RenameParams) -> Reply<Option<WorkspaceEdit>> {
    let Some(symbol) = document.symbol_at(params.text_document_position.position)? else {
        return Ok(None);
    };
    let id = identifier(&params.new_name)?;
    refuse_clash(document, symbol, &id)?;
    let occurrences = document.occurrences().of(symbol);
    let (mut edits, replaced): (_, Vec<_>) = if document.name(symbol).is_some() {
        (Vec::new(), occurrences.filter(|found| document.is_name(found.span)).collect())
    } else {
        let uses = occurrences.filter(|found| found.role != Role::Declares);
        (first_name(document, symbol, &id)?, uses.collect())
    };
    edits.extend(replaced.iter().map(|found| Edit::replace(found.span, &id)));
    edits.sort_by_key(|edit| edit.span);
    Ok(Some(document.workspace_edit(edits)))
}

/// The new name as a token. Its `$` may be left out.
fn identifier(name: &str) -> Reply<String> {
    let id = format!("${}", name.strip_prefix('$').unwrap_or(name));
    let token = Lexer::new(&id).next_token();
    let is_one_token = token.kind == TokenKind::Id && token.span.range() == (0..id.len());
    let holds_text = || lex::string::decode_text(&id[1..]).is_some_and(|name| !name.is_empty());
    if is_one_token && (!id.starts_with("$\"") || holds_text()) {
        return Ok(id);
    }
    Err(Refusal::failed(format!(
        "`{}` is not an identifier: a name with spaces, brackets or letters beyond ASCII is \
         written in quotes, as in `$\"my name\"`",
        clip(name)
    )))
}

/// Refuses a name that is taken, or that would send a branch to another block.
fn refuse_clash(document: &Document, symbol: Symbol, id: &str) -> Reply<()> {
    let rivals: Vec<Symbol> = match symbol {
        Symbol::Item(space, _) => document.items(space).collect(),
        Symbol::Local(func, _) => document.locals(func).collect(),
        Symbol::Field(ty, _) => document.fields(ty).collect(),
        Symbol::Label(func, opener) => nested_labels(document, func, opener),
    };
    let wanted = Some(spelling(id));
    let mut others = rivals.into_iter().filter(|&rival| rival != symbol);
    let rival = others.find(|&rival| document.name(rival).map(spelling) == wanted);
    let Some(taken) = rival.and_then(|rival| document.declaration(rival)) else { return Ok(()) };
    let (noun, line) = (symbol.space().noun(), document.lines().line_of(taken.anchor.start) + 1);
    Err(Refusal::failed(format!("`{}` already names the {noun} on line {line}", clip(id))))
}

fn spelling(id: &str) -> Cow<'_, str> {
    lex::name_at(id, 0)
}

/// The labels of the blocks around and inside one block.
fn nested_labels(document: &Document, func: FuncIdx, opener: Option<u32>) -> Vec<Symbol> {
    let blocks = blocks(&document.module().funcs[func.index()].body);
    let own = blocks.iter().find(|block| Some(block.opener) == opener);
    let is_nested = |block: &&Block| own.is_some_and(|own| own.span.touches(block.span));
    blocks.iter().filter(is_nested).map(|block| Symbol::Label(func, Some(block.opener))).collect()
}

/// The edits that put a name into a declaration that has none.
fn first_name(document: &Document, symbol: Symbol, id: &str) -> Reply<Vec<Edit>> {
    let edits = document.declaration(symbol).and_then(|declaration| match symbol {
        Symbol::Label(_, None) => None,
        Symbol::Label(..) => Some(after_keyword(declaration.anchor, id)),
        Symbol::Item(space, _) => can_hold_name(document, space, declaration.whole)
            .then(|| after_keyword(declaration.anchor, id)),
        Symbol::Local(func, _) if !document.locals(func).any(|own| own == symbol) => None,
        Symbol::Local(..) | Symbol::Field(..) => {
            in_own_form(node_starting(document, declaration.whole)?, id)
        }
    });
    edits.ok_or_else(|| {
        let noun = symbol.space().noun();
        Refusal::failed(format!("this {noun} has no declaration of its own to hold a name"))
    })
}

fn after_keyword(keyword: Span, id: &str) -> Vec<Edit> {
    vec![Edit::insert(keyword.end, format!(" {id}"))]
}

/// An implied type, a segment inside its table or memory, and imports that share a form cannot.
fn can_hold_name(document: &Document, space: Space, form: Span) -> bool {
    let outer = node_starting(document, form).and_then(Node::parent).and_then(Node::head);
    form.start < form.end
        && !matches!(outer, Some("table" | "memory"))
        && document.module().heads(space).filter(|head| head.span == form).count() == 1
}

fn node_starting<'d>(document: &'d Document, span: Span) -> Option<Node<'d>> {
    document.tree().node_at(span.start as usize)
}

/// A named parameter, local or field stands alone, so `(param i32 i64)` is cut around it.
fn in_own_form(ty: Node, id: &str) -> Option<Vec<Edit>> {
    let form = ty.parent()?;
    let keyword = form.head().filter(|head| matches!(*head, "param" | "local" | "field"))?;
    let children: Vec<Node> = form.code_children().collect();
    let position = children.iter().position(|&child| child == ty)?;
    let cut = |is_needed: bool| if is_needed { format!(") ({keyword}") } else { String::new() };
    // A type that follows a `)` may have no space before it.
    let gap =
        |left: Node, right: Node| if left.span().end == right.span().start { " " } else { "" };
    let before = children[position.checked_sub(1)?];
    let name = format!("{} {id}{}", cut(position > 1), gap(before, ty));
    let after = children.get(position + 1).map(|&next| format!("{}{}", cut(true), gap(ty, next)));
    let edits = [(before, Some(name)), (ty, after)].into_iter();
    Some(edits.filter_map(|(node, text)| Some(Edit::insert(node.span().end, text?))).collect())
}
