//! Who calls whom, and which type extends which.

use std::collections::BTreeMap;

use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyIncomingCallsParams, CallHierarchyItem,
    CallHierarchyOutgoingCall, CallHierarchyOutgoingCallsParams, CallHierarchyPrepareParams,
    Position, Range, TypeHierarchyItem, TypeHierarchyPrepareParams, TypeHierarchySubtypesParams,
    TypeHierarchySupertypesParams,
};

use super::outline::entry;
use crate::ast::{FuncIdx, Idx, TypeIdx};
use crate::lsp::document::Document;
use crate::lsp::refusal::Reply;
use crate::lsp::symbols::{Occurrence, Role, Symbol};

pub(super) fn prepare_calls(
    document: &Document,
    params: CallHierarchyPrepareParams,
) -> Reply<Option<Vec<CallHierarchyItem>>> {
    let position = params.text_document_position_params.position;
    let around = document.func_at(document.offset(position)?).map(|(func, _)| func);
    let func = index_at(document, position)?.or(around);
    Ok(func.and_then(|func| Some(vec![func_item(document, func)?])))
}

pub(super) fn callers(
    document: &Document,
    params: CallHierarchyIncomingCallsParams,
) -> Reply<Vec<CallHierarchyIncomingCall>> {
    let callee = index_at::<FuncIdx>(document, params.item.selection_range.start)?;
    let uses = callee.into_iter().flat_map(|func| document.occurrences().of(Symbol::of(func)));
    let groups = calls_by(document, uses, |call| Some(document.func_at(call.span.start)?.0));
    Ok(groups.map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges }).collect())
}

pub(super) fn callees(
    document: &Document,
    params: CallHierarchyOutgoingCallsParams,
) -> Reply<Vec<CallHierarchyOutgoingCall>> {
    let caller = index_at::<FuncIdx>(document, params.item.selection_range.start)?;
    let body = caller.map(|func| document.module().funcs[func.index()].head.span);
    let uses = body.into_iter().flat_map(|body| document.occurrences().within(body)).copied();
    let groups = calls_by(document, uses, |call| call.symbol.index());
    Ok(groups.map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges }).collect())
}

pub(super) fn prepare_types(
    document: &Document,
    params: TypeHierarchyPrepareParams,
) -> Reply<Option<Vec<TypeHierarchyItem>>> {
    let ty = index_at(document, params.text_document_position_params.position)?;
    Ok(ty.and_then(|ty| Some(vec![type_item(document, ty)?])))
}

pub(super) fn supertypes(
    document: &Document,
    params: TypeHierarchySupertypesParams,
) -> Reply<Vec<TypeHierarchyItem>> {
    let ty = index_at::<TypeIdx>(document, params.item.selection_range.start)?;
    let parents = ty.into_iter().flat_map(|ty| &document.module().types[ty.index()].supertypes);
    Ok(parents.filter_map(|parent| type_item(document, parent.value?)).collect())
}

pub(super) fn subtypes(
    document: &Document,
    params: TypeHierarchySubtypesParams,
) -> Reply<Vec<TypeHierarchyItem>> {
    let ty = index_at(document, params.item.selection_range.start)?;
    let children = ty.into_iter().flat_map(|ty| document.subtypes(ty));
    Ok(children.filter_map(|child| type_item(document, child)).collect())
}

fn index_at<I: Idx>(document: &Document, position: Position) -> Reply<Option<I>> {
    Ok(document.symbol_at(position)?.and_then(Symbol::index))
}

/// The places of the calls among `uses`, grouped by the function that `key` gives each.
fn calls_by(
    document: &Document,
    uses: impl Iterator<Item = Occurrence>,
    key: impl Fn(&Occurrence) -> Option<FuncIdx>,
) -> impl Iterator<Item = (CallHierarchyItem, Vec<Range>)> {
    let mut groups: BTreeMap<FuncIdx, Vec<Range>> = BTreeMap::new();
    for call in uses.filter(|found| found.role == Role::Calls) {
        if let Some(func) = key(&call) {
            groups.entry(func).or_default().push(document.range(call.span));
        }
    }
    groups.into_iter().filter_map(|(func, ranges)| Some((func_item(document, func)?, ranges)))
}

/// The protocol has two types with the same fields.
macro_rules! item {
    ($item:ident, $document:expr, $index:expr) => {
        entry($document, Symbol::of($index)).map(|entry| $item {
            name: entry.name,
            kind: entry.kind,
            tags: None,
            detail: entry.detail,
            uri: $document.uri.clone(),
            range: entry.range,
            selection_range: entry.selection_range,
            data: None,
        })
    };
}

fn func_item(document: &Document, func: FuncIdx) -> Option<CallHierarchyItem> {
    item!(CallHierarchyItem, document, func)
}

fn type_item(document: &Document, ty: TypeIdx) -> Option<TypeHierarchyItem> {
    item!(TypeHierarchyItem, document, ty)
}
