//! The document's symbols: its items, with their locals and fields.

use super::Category;
use super::completion::is_abbreviation;
use crate::base::{Span, clip};
use crate::ide::document::Document;
use crate::ide::symbols::Symbol;
use crate::language::Space;

/// A symbol, as outlines and hierarchies list it.
pub(crate) struct Entry {
    pub name: String,
    pub category: Category,
    /// Its type.
    pub detail: Option<String>,
    pub whole: Span,
    /// The token to point at.
    pub anchor: Span,
    pub members: Vec<Entry>,
}

impl Document<'_> {
    /// The items that the text declares, in text order, with their named members.
    pub(crate) fn outline(&self) -> Vec<Entry> {
        let with_members = |item: Symbol| {
            let named = self.members(item).filter(|&member| self.name(member).is_some());
            let members = named.filter_map(|member| self.entry(member)).collect();
            Some(Entry { members, ..self.entry(item)? })
        };
        let items = Space::MODULE.into_iter().flat_map(|space| self.items(space));
        let mut entries: Vec<Entry> = items.filter_map(with_members).collect();
        entries.retain(|entry| entry.whole.start != entry.whole.end);
        entries.sort_by_key(|entry| entry.whole.start);
        entries
    }

    /// The named items that best fit `query`: those whose names hold its letters in order.
    pub(in crate::ide) fn search(&self, query: &str, most: usize) -> Vec<Entry> {
        let items = Space::MODULE.into_iter().flat_map(|space| self.items(space));
        let named = items.filter_map(|item| Some((item, self.name(item)?)));
        let mut found: Vec<_> = named.filter(|(_, name)| is_abbreviation(query, name)).collect();
        found.sort_by_cached_key(|(_, name)| search_rank(query, name));
        found.into_iter().take(most).filter_map(|(item, _)| self.entry(item)).collect()
    }

    pub(in crate::ide) fn entry(&self, symbol: Symbol) -> Option<Entry> {
        let (declaration, detail) = (self.declaration(symbol)?, self.detail(symbol));
        Some(Entry {
            name: self.title(symbol),
            category: self.category(symbol),
            detail: (!detail.is_empty()).then(|| clip(&detail).into_owned()),
            whole: declaration.whole,
            anchor: declaration.anchor,
            members: Vec::new(),
        })
    }
}

/// The lower the better: a name that holds `query` as it is, and of those the shortest.
pub(in crate::ide) fn search_rank(query: &str, name: &str) -> (bool, usize) {
    (!name.contains(query), name.len())
}
