//! From a symbol to its declaration, to its type, and to its uses.

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, GotoDefinitionParams,
    GotoDefinitionResponse, Location, Position, ReferenceParams,
};

use crate::ast::TypeIdx;
use crate::language::Space;
use crate::lsp::document::Document;
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::{Occurrence, Role, Symbol};

type Jump = Reply<Option<GotoDefinitionResponse>>;

impl Document<'_> {
    pub(super) fn symbol_at(&self, position: Position) -> Reply<Option<Symbol>> {
        Ok(self.occurrences().at(self.offset(position)?).map(|found| found.symbol))
    }
}

pub(super) fn definition(document: &Document, params: GotoDefinitionParams) -> Jump {
    let symbol = document.symbol_at(params.text_document_position_params.position)?;
    Ok(symbol.and_then(|symbol| jump_to(document, symbol)))
}

pub(super) fn type_definition(document: &Document, params: GotoDefinitionParams) -> Jump {
    let symbol = document.symbol_at(params.text_document_position_params.position)?;
    let ty = symbol.and_then(|symbol| defined_type(document, symbol));
    Ok(ty.and_then(|ty| jump_to(document, Symbol::of(ty))))
}

pub(super) fn references(document: &Document, params: ReferenceParams) -> Reply<Vec<Location>> {
    Ok(occurrences(document, params.text_document_position.position)?
        .filter(|found| params.context.include_declaration || found.role != Role::Declares)
        .map(|found| document.location(found.span))
        .collect())
}

pub(super) fn highlights(
    document: &Document,
    params: DocumentHighlightParams,
) -> Reply<Vec<DocumentHighlight>> {
    let highlight = |found: Occurrence| DocumentHighlight {
        range: document.range(found.span),
        kind: Some(match found.role {
            Role::Declares => DocumentHighlightKind::TEXT,
            Role::Writes => DocumentHighlightKind::WRITE,
            Role::Calls | Role::Refers => DocumentHighlightKind::READ,
        }),
    };
    let position = params.text_document_position_params.position;
    Ok(occurrences(document, position)?.map(highlight).collect())
}

fn occurrences(document: &Document, position: Position) -> Reply<impl Iterator<Item = Occurrence>> {
    let symbol = document.symbol_at(position)?;
    Ok(symbol.into_iter().flat_map(|symbol| document.occurrences().of(symbol)))
}

fn jump_to(document: &Document, symbol: Symbol) -> Option<GotoDefinitionResponse> {
    Some(document.location(document.declaration(symbol)?.anchor).into())
}

/// The type that a symbol has, or refers to.
fn defined_type(document: &Document, symbol: Symbol) -> Option<TypeIdx> {
    let module = document.module();
    match symbol {
        Symbol::Item(Space::Type, ty) => Some(TypeIdx(ty)),
        Symbol::Item(Space::Func, func) => module.funcs[func as usize].ty.as_ref()?.index,
        Symbol::Item(Space::Tag, tag) => module.tags[tag as usize].ty.as_ref()?.index,
        _ => document.value_type(symbol)?.type_index(),
    }
}
