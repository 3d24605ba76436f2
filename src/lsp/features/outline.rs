//! The document's symbols: its items, with their locals and fields.

#![allow(deprecated, reason = "`lsp-types` makes us fill in a field that it has deprecated")]

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, SymbolInformation,
    SymbolKind,
};

use crate::ast::Composite;
use crate::base::clip;
use crate::language::Space;
use crate::lsp::document::Document;
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::Symbol;

pub(super) fn symbols(
    document: &Document,
    _: DocumentSymbolParams,
) -> Reply<DocumentSymbolResponse> {
    let with_members = |item: Symbol| {
        let named = document.members(item).filter(|&member| document.name(member).is_some());
        let members: Vec<_> = named.filter_map(|member| entry(document, member)).collect();
        let children = (!members.is_empty()).then_some(members);
        Some(DocumentSymbol { children, ..entry(document, item)? })
    };
    let mut items: Vec<DocumentSymbol> = (Space::MODULE.into_iter())
        .flat_map(|space| document.items(space))
        .filter_map(with_members)
        .filter(|item| item.range.start != item.range.end)
        .collect();
    items.sort_by_key(|item| item.range.start);
    if document.client.nests_symbols {
        return Ok(items.into());
    }
    Ok(items.iter().flat_map(|item| flattened(document, item)).collect::<Vec<_>>().into())
}

/// A symbol as every list shows it.
pub(super) fn entry(document: &Document, symbol: Symbol) -> Option<DocumentSymbol> {
    let declaration = document.declaration(symbol)?;
    let detail = document.detail(symbol);
    Some(DocumentSymbol {
        name: document.title(symbol),
        detail: (!detail.is_empty()).then(|| clip(&detail).into_owned()),
        kind: kind(document, symbol),
        tags: None,
        deprecated: None,
        range: document.range(declaration.whole),
        selection_range: document.range(declaration.anchor),
        children: None,
    })
}

fn kind(document: &Document, symbol: Symbol) -> SymbolKind {
    match symbol {
        Symbol::Item(Space::Type, ty) => match document.module().types[ty as usize].composite {
            Composite::Struct(_) => SymbolKind::STRUCT,
            Composite::Array(_) => SymbolKind::ARRAY,
            _ => SymbolKind::INTERFACE,
        },
        Symbol::Item(Space::Func, _) => SymbolKind::FUNCTION,
        Symbol::Item(Space::Tag, _) => SymbolKind::EVENT,
        Symbol::Item(Space::Elem | Space::Data, _) => SymbolKind::CONSTANT,
        Symbol::Field(..) => SymbolKind::FIELD,
        _ => SymbolKind::VARIABLE,
    }
}

fn flattened(
    document: &Document,
    item: &DocumentSymbol,
) -> impl Iterator<Item = SymbolInformation> {
    let members = item.children.iter().flatten().map(|member| (member, Some(item.name.clone())));
    [(item, None)].into_iter().chain(members).map(|(symbol, container_name)| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: Location::new(document.uri.clone(), symbol.range),
        container_name,
    })
}
