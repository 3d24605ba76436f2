//! Items by space and index, and tables with a value for each item.

use super::{Export, ImportItem, Module};
use crate::base::Threads;
use crate::language::Space;

/// An item of one of the module's index spaces: a type, function, global and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ItemId {
    pub space: Space,
    pub index: u32,
}

impl ItemId {
    pub fn new(space: Space, index: usize) -> ItemId {
        ItemId { space, index: index as u32 }
    }

    /// `None` if the export's name for the item did not resolve.
    pub fn exported(export: &Export) -> Option<ItemId> {
        Some(ItemId { space: export.kind.space(), index: export.item.value? })
    }

    pub fn imported(item: &ImportItem) -> ItemId {
        ItemId { space: item.kind.space(), index: item.index }
    }
}

/// A value for each item of a module.
pub(crate) struct PerItem<T>([Vec<T>; Space::MODULE.len()]);

impl<T> PerItem<T> {
    pub fn new(of_space: impl FnMut(Space) -> Vec<T>) -> PerItem<T> {
        PerItem(Space::MODULE.map(of_space))
    }

    /// The same value for every item of `module`.
    pub fn filled(module: &Module, value: T) -> PerItem<T>
    where
        T: Clone,
    {
        PerItem::new(|space| vec![value.clone(); module.len(space)])
    }

    /// As [`PerItem::new`], with one parallel task for each space.
    pub fn in_parallel(
        threads: Threads,
        of_space: impl Fn(Space) -> Vec<T> + Send + Sync,
    ) -> PerItem<T>
    where
        T: Send,
    {
        let mut spaces = threads.map(Space::MODULE, of_space).into_iter();
        PerItem::new(|_| spaces.next().unwrap_or_default())
    }

    /// Computes the values in parallel batches of items. Each batch gets its own `scratch` value.
    pub fn in_batches<S>(
        module: &Module,
        scratch: impl Fn() -> S + Send + Sync,
        of_item: impl Fn(&mut S, ItemId) -> T + Send + Sync,
    ) -> PerItem<T>
    where
        T: Send,
    {
        PerItem::new(|space| {
            let batches = module.threads.batches(&vec![(); module.len(space)], |first, batch| {
                let (mut scratch, indices) = (scratch(), first..first + batch.len());
                Vec::from_iter(
                    indices.map(|index| of_item(&mut scratch, ItemId::new(space, index))),
                )
            });
            batches.into_iter().flatten().collect()
        })
    }

    /// `None` if an invalid module refers to an item that it does not have.
    pub fn get(&self, item: ItemId) -> Option<&T> {
        self.0[item.space as usize].get(item.index as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ItemId, &T)> {
        Space::MODULE.into_iter().zip(&self.0).flat_map(|(space, values)| {
            values.iter().enumerate().map(move |(index, value)| (ItemId::new(space, index), value))
        })
    }

    pub fn map<U>(&self, mut map: impl FnMut(ItemId, &T) -> U) -> PerItem<U> {
        PerItem::new(|space| {
            let values = self.0[space as usize].iter().enumerate();
            values.map(|(index, value)| map(ItemId::new(space, index), value)).collect()
        })
    }
}

impl<T> std::ops::Index<ItemId> for PerItem<T> {
    type Output = T;

    fn index(&self, item: ItemId) -> &T {
        &self.0[item.space as usize][item.index as usize]
    }
}

impl<T> std::ops::IndexMut<ItemId> for PerItem<T> {
    fn index_mut(&mut self, item: ItemId) -> &mut T {
        &mut self.0[item.space as usize][item.index as usize]
    }
}
