//! What a message calls an item of the module.

use super::Explainer;
use crate::ast::{Head, ItemId};
use crate::base::{Offset, clip};
use crate::language::Space;

/// How many exports and imports are searched for a name. This keeps many errors linear.
const MAX_SEARCHED: usize = 2000;

impl Explainer<'_> {
    /// "tag `$e`". An item without an identifier goes by its index, and by the name that it is
    /// exported or imported under: `function 1 ("main")`.
    pub fn item_name(&self, space: Space, index: usize) -> String {
        let (module, noun, item) = (self.module, space.noun(), ItemId::new(space, index));
        if let Some(id) = module.head(space, index).and_then(|head| head.binding.id) {
            return format!("{noun} `{}`", self.id(id));
        }
        let exports =
            module.exports.iter().filter_map(|it| Some((ItemId::exported(it)?, &it.name)));
        let imports = module.imports.iter().flat_map(|import| &import.items);
        let imports = imports.map(|it| (ItemId::imported(it), &it.name));
        let mut names = exports.take(MAX_SEARCHED).chain(imports.take(MAX_SEARCHED));
        match names.find(|(other, _)| *other == item) {
            Some((_, name)) => format!("{noun} {index} ({:?})", clip(name.as_str())),
            None => format!("{noun} {index}"),
        }
    }

    /// The name of the segment whose text holds `at`.
    pub fn segment_at(&self, at: Offset) -> Option<String> {
        let module = self.module;
        self.item_at(Space::Elem, &module.elems, |it| it.head, at)
            .or_else(|| self.item_at(Space::Data, &module.datas, |it| it.head, at))
    }

    /// The name of the item that has a constant expression at `at`.
    pub fn owner_of_constant(&self, at: Offset) -> Option<String> {
        let module = self.module;
        self.segment_at(at)
            .or_else(|| self.item_at(Space::Global, &module.globals, |it| it.head, at))
            .or_else(|| self.item_at(Space::Table, &module.tables, |it| it.head, at))
    }

    fn item_at<T>(
        &self,
        space: Space,
        items: &[T],
        head: fn(&T) -> Head,
        at: Offset,
    ) -> Option<String> {
        let index = items.partition_point(|item| head(item).span.end <= at);
        (head(items.get(index)?).span.start <= at).then(|| self.item_name(space, index))
    }
}
