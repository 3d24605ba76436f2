//! From a symbol to its declaration, its type, its uses, its callers and its subtypes.

use std::collections::BTreeMap;

use super::outline::Entry;
use crate::ast::{FuncIdx, Idx, TypeIdx};
use crate::base::{Offset, Span, clip};
use crate::ide::document::Document;
use crate::ide::symbols::{Occurrence, OccurrenceRole, Symbol};
use crate::language::Space;

/// Functions, each with the places of some calls.
pub(crate) type Calls = Vec<(Entry, Vec<Span>)>;

impl Document<'_> {
    /// In this module, where an import counts as one.
    pub(crate) fn declaration_at(&self, cursor: Offset) -> Option<Span> {
        Some(self.declaration(self.symbol_at(cursor)?)?.anchor)
    }

    /// The definition of the type that the symbol at `cursor` has, or refers to.
    pub(crate) fn type_definition(&self, cursor: Offset) -> Option<Span> {
        let module = self.module();
        let ty = match self.symbol_at(cursor)? {
            Symbol::Item(Space::Type, ty) => TypeIdx(ty),
            Symbol::Item(Space::Func, func) => module.funcs[func as usize].ty.as_ref()?.index?,
            Symbol::Item(Space::Tag, tag) => module.tags[tag as usize].ty.as_ref()?.index?,
            symbol => self.value_type(symbol)?.type_index()?,
        };
        Some(self.declaration(Symbol::of(ty))?.anchor)
    }

    /// Every token that means the symbol at `cursor`, its declaration too.
    pub(crate) fn highlights(
        &self,
        cursor: Offset,
    ) -> impl Iterator<Item = (Span, OccurrenceRole)> {
        let all = self.symbol_at(cursor).into_iter().flat_map(|it| self.occurrences().of(it));
        all.map(|found| (found.span, found.role))
    }

    /// The end of each numeric index in `span`, with the name of what it refers to.
    pub(crate) fn inlay_hints(&self, span: Span) -> impl Iterator<Item = (Offset, String)> {
        let uses =
            self.occurrences().within(span).iter().filter(|it| it.role != OccurrenceRole::Declares);
        let numbers = uses.filter(|found| !self.is_name(found.span));
        numbers.filter_map(|found| Some((found.span.end, clip(self.name(found.symbol)?).into())))
    }

    /// The function that is named at `cursor`, or else the one around it.
    pub(crate) fn func_entry(&self, cursor: Offset) -> Option<Entry> {
        let around = self.func_at(cursor).map(|(func, _)| func);
        self.entry(Symbol::of(self.index_at(cursor).or(around)?))
    }

    pub(crate) fn callers(&self, cursor: Offset) -> Calls {
        let uses = self.symbol_at(cursor).into_iter().flat_map(|it| self.occurrences().of(it));
        self.calls_by(uses, |call| Some(self.func_at(call.span.start)?.0))
    }

    pub(crate) fn callees(&self, cursor: Offset) -> Calls {
        let caller = self.index_at::<FuncIdx>(cursor);
        let body = caller.map(|func| self.module().funcs[func.index()].head.span);
        let uses = body.into_iter().flat_map(|body| self.occurrences().within(body)).copied();
        self.calls_by(uses, |call| call.symbol.index())
    }

    pub(crate) fn type_entry(&self, cursor: Offset) -> Option<Entry> {
        self.entry(Symbol::of(self.index_at::<TypeIdx>(cursor)?))
    }

    pub(crate) fn parents(&self, cursor: Offset) -> impl Iterator<Item = Entry> {
        let ty = self.index_at::<TypeIdx>(cursor);
        let parents = ty.into_iter().flat_map(|ty| &self.module().types[ty.index()].supertypes);
        parents.filter_map(|parent| self.entry(Symbol::of(parent.value?)))
    }

    pub(crate) fn children(&self, cursor: Offset) -> impl Iterator<Item = Entry> {
        let children = self.index_at(cursor).into_iter().flat_map(|ty| self.subtypes(ty));
        children.filter_map(|child| self.entry(Symbol::of(child)))
    }

    pub(in crate::ide) fn symbol_at(&self, cursor: Offset) -> Option<Symbol> {
        Some(self.occurrences().at(cursor)?.symbol)
    }

    fn index_at<I: Idx>(&self, cursor: Offset) -> Option<I> {
        self.symbol_at(cursor)?.index()
    }

    /// The calls among `uses`, grouped by the function that `key` gives each.
    fn calls_by(
        &self,
        uses: impl Iterator<Item = Occurrence>,
        key: impl Fn(&Occurrence) -> Option<FuncIdx>,
    ) -> Calls {
        let mut groups: BTreeMap<FuncIdx, Vec<Span>> = BTreeMap::new();
        for call in uses.filter(|found| found.role == OccurrenceRole::Calls) {
            if let Some(func) = key(&call) {
                groups.entry(func).or_default().push(call.span);
            }
        }
        let with_entry = |(func, calls)| Some((self.entry(Symbol::of(func))?, calls));
        groups.into_iter().filter_map(with_entry).collect()
    }
}
