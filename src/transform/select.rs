//! Drops and reorders a module's items, and renumbers every reference to them.

use crate::ast::{EachIndex, Idx, Indices, ItemId, Module, PerItem, RecGroup, TypeIdx, VisitMut};
use crate::language::Space;

/// For each of [`Space::MODULE`], the old indices of the items to keep, in their new order.
pub(crate) type Selection = [Vec<u32>; Space::MODULE.len()];

/// The module with only the selected items. Its debug names are left to the caller.
///
/// The selection must hold every item that a selected item, an export or the start function refers
/// to. It must keep each `rec` group whole, and list imported items first and in their old order.
pub(crate) fn select(mut module: Module, selection: &Selection) -> Module {
    let mut new_index = PerItem::filled(&module, None);
    for (space, indices) in Space::MODULE.into_iter().zip(selection) {
        (0..).zip(indices).for_each(|(new, &index)| new_index[ItemId { space, index }] = Some(new));
    }
    let kept = |space: Space| &selection[space as usize][..];
    module.groups = groups(&module, kept(Space::Type));
    pick(&mut module.types, kept(Space::Type));
    pick(&mut module.funcs, kept(Space::Func));
    pick(&mut module.tables, kept(Space::Table));
    pick(&mut module.memories, kept(Space::Memory));
    pick(&mut module.globals, kept(Space::Global));
    pick(&mut module.tags, kept(Space::Tag));
    pick(&mut module.elems, kept(Space::Elem));
    pick(&mut module.datas, kept(Space::Data));
    module.imports.retain_mut(|import| {
        import.items.retain(|item| new_index[ItemId::imported(item)].is_some());
        !import.items.is_empty()
    });
    module.empty_local_runs.clear();
    renumber(&mut module, |item| new_index[item].expect("the selection holds what it refers to"));
    module
}

/// Replaces each reference to an item with `new_index` of that item.
pub(super) fn renumber(module: &mut Module, new_index: impl Fn(ItemId) -> u32 + Sync) {
    let change = |space: Space, index: &mut u32| {
        if !matches!(space, Space::Local | Space::Label | Space::Field) {
            *index = new_index(ItemId { space, index: *index });
        }
    };
    // The functions hold nearly all references, so they are done apart and in parallel.
    let mut funcs = std::mem::take(&mut module.funcs);
    module.threads.batches_mut(&mut funcs, |funcs| {
        funcs.iter_mut().for_each(|func| EachIndex(change).func(func));
    });
    module.for_each_index_mut(change);
    module.funcs = funcs;
}

/// The groups of the kept types, with their new indices.
fn groups(module: &Module, kept_types: &[u32]) -> Vec<RecGroup> {
    let starts_group = |(new, &old): (u32, &u32)| {
        let group = module.group_of(TypeIdx(old)).filter(|group| group.first.raw() == old)?;
        Some(RecGroup { first: TypeIdx(new), ..group })
    };
    (0..).zip(kept_types).filter_map(starts_group).collect()
}

fn pick<T>(items: &mut Vec<T>, indices: &[u32]) {
    let mut old = Vec::from_iter(items.drain(..).map(Some));
    items.extend(indices.iter().filter_map(|&index| old[index as usize].take()));
}
