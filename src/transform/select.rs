//! Drops and reorders a module's items, and renumbers every reference to them.

use crate::ast::{
    DebugNames, EachIndex, Indices, ItemId, Module, NameKind, Naming, PerItem, RecGroup, TypeIdx,
    VisitMut,
};
use crate::language::Space;

/// For each of [`Space::MODULE`], the old indices of the items to keep, in their new order.
pub(crate) type Selection = [Vec<u32>; Space::MODULE.len()];

/// The module with only the selected items. Its debug names are left to the caller.
///
/// The selection must hold every item that a selected item, an export or the start function refers
/// to. It must keep the types of each `rec` group together, and list imported items first and in
/// the order of the imports. An index that is out of range stays as it is.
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
    renumber(&mut module, |item| {
        new_index
            .get(item)
            .map_or(item.index, |new| new.expect("the selection holds what it refers to"))
    });
    module
}

/// The debug names of the selected items, with their new indices.
pub(super) fn selected_names(old: &DebugNames, selection: &Selection) -> DebugNames {
    let mut names = DebugNames::default();
    names.set_module(old.module());
    for (space, indices) in Space::MODULE.into_iter().zip(selection) {
        for (index, &old_index) in (0..).zip(indices) {
            if let Some(name) = old.get(space, old_index) {
                names.map_mut(NameKind::Items(space)).push(Naming { owner: 0, index, name });
            }
            for kind in NameKind::ALL.into_iter().filter(|kind| kind.owner_space() == Some(space)) {
                for naming in old.map(kind).list_from(old_index, 0) {
                    names.map_mut(kind).push(Naming { owner: index, ..naming });
                }
            }
        }
    }
    names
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
    let (mut groups, mut rest) = (Vec::new(), kept_types);
    while let Some(old) = rest.first().and_then(|&ty| module.group_of(TypeIdx(ty))) {
        let len = rest.iter().take_while(|&&ty| old.contains(TypeIdx(ty))).count();
        let first = TypeIdx((kept_types.len() - rest.len()) as u32);
        groups.push(RecGroup { first, len: len as u32, ..old });
        rest = &rest[len..];
    }
    groups
}

fn pick<T>(items: &mut Vec<T>, indices: &[u32]) {
    let mut old = Vec::from_iter(items.drain(..).map(Some));
    items.extend(indices.iter().filter_map(|&index| old[index as usize].take()));
}
