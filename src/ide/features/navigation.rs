//! From a symbol to its declaration, its type, its uses, its supertypes and its subtypes.

use super::outline::Entry;
use crate::ast::{Idx, TypeIdx};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::symbols::{OccurrenceRole, Symbol};
use crate::language::Space;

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
    pub(crate) fn highlights(&self, cursor: Offset) -> Vec<(Span, OccurrenceRole)> {
        let symbols = self.symbol_at(cursor).into_iter().flat_map(|it| self.namesakes(it));
        let all = symbols.flat_map(|symbol| self.occurrences().of(symbol));
        let mut all = Vec::from_iter(all.map(|found| (found.span, found.role)));
        all.sort_by_key(|&(span, _)| span);
        all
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

    pub(in crate::ide) fn index_at<I: Idx>(&self, cursor: Offset) -> Option<I> {
        self.symbol_at(cursor)?.index()
    }
}
