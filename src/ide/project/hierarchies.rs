//! Callers, callees and subtypes, across parts, arms and modules.

use std::collections::{BTreeMap, BTreeSet};

use super::navigation::Reach;
use super::{Location, Snapshot, View};
use crate::ast::{FuncIdx, Idx};
use crate::base::{Offset, Span};
use crate::ide::features::Entry;
use crate::ide::symbols::{Occurrence, OccurrenceRole, Symbol};

/// A function in its view, and the places of some calls in or of it.
pub(crate) struct Calls<'a> {
    pub view: View<'a>,
    pub func: Entry,
    pub places: BTreeSet<Location>,
}

/// By where each function is written, which is the same for all choices of arms.
type CallsByFunc<'a> = BTreeMap<Location, Calls<'a>>;

/// Each takes the view that has the cursor, and the cursor's offset in it.
impl<'a> Snapshot<'a> {
    /// The function that is named at `cursor`, or else the one around it, where it is defined.
    pub fn func_entry(&'a self, view: View<'a>, cursor: Offset) -> Option<(View<'a>, Entry)> {
        let around = view.document.func_at(cursor).map(|(func, _)| func);
        let func = view.document.index_at(cursor).or(around)?;
        let (view, func) = self.origin(view, Symbol::of(func));
        Some((view, view.document.entry(func)?))
    }

    pub fn callers(&'a self, view: View<'a>, cursor: Offset) -> Vec<Calls<'a>> {
        let mut found = CallsByFunc::new();
        for (view, func) in self.aliases_at(view, cursor, Reach::Modules) {
            for call in calls(view.document.occurrences().of(func)) {
                if let Some((caller, _)) = view.document.func_at(call.span.start) {
                    add(&mut found, (view, Symbol::of(caller)), [view.locate(call.span)]);
                }
            }
        }
        found.into_values().filter(|calls| !calls.view.is_disassembly).collect()
    }

    pub fn callees(&'a self, view: View<'a>, cursor: Offset) -> Vec<Calls<'a>> {
        let mut found = CallsByFunc::new();
        for (view, func) in self.aliases_at(view, cursor, Reach::Arms) {
            let Some(func) = func.index::<FuncIdx>() else { continue };
            let body = view.document.module().funcs[func.index()].head.span;
            let mut places: BTreeMap<FuncIdx, Vec<Span>> = BTreeMap::new();
            for call in calls(view.document.occurrences().within(body).iter().copied()) {
                call.symbol.index().inspect(|&it| places.entry(it).or_default().push(call.span));
            }
            for (callee, places) in places {
                let places = places.into_iter().map(|span| view.locate(span));
                add(&mut found, self.origin(view, Symbol::of(callee)), places);
            }
        }
        found.into_values().collect()
    }

    /// For a type, its subtypes at any depth. For a field, its declarations in those.
    pub fn implementations(&'a self, view: View<'a>, cursor: Offset) -> BTreeSet<Location> {
        let mut found = BTreeSet::new();
        let (ty, field) = match view.document.symbol_at(cursor) {
            Some(Symbol::Field(ty, field)) => (Some(ty), Some(field)),
            symbol => (symbol.and_then(Symbol::index), None),
        };
        for (view, ty) in
            ty.into_iter().flat_map(|ty| self.aliases(view, Symbol::of(ty), Reach::Arms))
        {
            for (subtype, _) in ty.index().into_iter().flat_map(|ty| view.document.descendants(ty))
            {
                let symbol = field.map_or(Symbol::of(subtype), |it| Symbol::Field(subtype, it));
                found.extend(view.document.declaration(symbol).map(|it| view.locate(it.anchor)));
            }
        }
        found
    }

    fn aliases_at(
        &'a self,
        view: View<'a>,
        cursor: Offset,
        reach: Reach,
    ) -> Vec<(View<'a>, Symbol)> {
        let symbol = view.document.symbol_at(cursor);
        symbol.map(|symbol| self.aliases(view, symbol, reach)).unwrap_or_default()
    }
}

fn calls(all: impl Iterator<Item = Occurrence>) -> impl Iterator<Item = Occurrence> {
    all.filter(|found| found.role == OccurrenceRole::Calls)
}

fn add<'a>(
    found: &mut CallsByFunc<'a>,
    (view, func): (View<'a>, Symbol),
    places: impl IntoIterator<Item = Location>,
) {
    let Some(declaration) = view.document.declaration(func) else { return };
    let key = view.locate(declaration.anchor);
    if !found.contains_key(&key) {
        let new = |func| (key, Calls { view, func, places: BTreeSet::new() });
        found.extend(view.document.entry(func).map(new));
    }
    found.entry(key).and_modify(|calls| calls.places.extend(places));
}
