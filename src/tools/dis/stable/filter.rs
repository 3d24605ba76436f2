//! Leaves the items whose names are not wanted out of a stable text.

use super::StableModule;
use crate::ast::{ItemId, PerItem};
use crate::language::Space;
use crate::tools::dis::print::Field;

/// Whether what has this name is wanted.
pub(crate) type NameFilter<'a> = dyn Fn(&str) -> bool + 'a;

impl StableModule<'_> {
    /// For each item, whether `filter` accepts its identifier, without the `$` and any quotes.
    pub fn accepted_items(&self, filter: &NameFilter) -> PerItem<bool> {
        self.ids.map(|_, id| {
            let name = id.as_ref().map(|id| &id.token[1..]);
            name.is_some_and(|name| {
                filter(name.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(name))
            })
        })
    }

    /// Keeps the fields that declare, export or start a kept item, and the custom sections whose
    /// names `filter` accepts. Of a `rec` that is kept in part, the kept types stand by themselves.
    pub fn retain(&mut self, is_kept: &PerItem<bool>, filter: &NameFilter) {
        let module = self.module;
        let is_kept = |item: &ItemId| is_kept.get(*item) == Some(&true);
        for field in std::mem::take(&mut self.fields) {
            let items = match field {
                Field::Export(index) => Vec::from_iter(ItemId::exported(&module.exports[index])),
                Field::Start => Vec::from_iter(
                    module.starts[0].value.map(|func| ItemId { space: Space::Func, index: func.0 }),
                ),
                Field::Custom(index) if !filter(&module.customs[index].name) => continue,
                _ => field.items(module),
            };
            if items.iter().all(is_kept) {
                self.fields.push(field);
            } else {
                self.fields.extend(items.into_iter().filter(is_kept).map(Field::Item));
            }
        }
        self.free_runs.clear();
    }
}
