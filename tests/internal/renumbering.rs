//! The visitor reaches every index: a module whose items are shuffled through it means the same.

use std::ops::Range;

use fastrand::Rng;

use super::random_modules;
use super::seeds::seeded;
use crate::ast::{ItemId, Module, NameKind, NameMap, Naming, PerItem};
use crate::binary::decode::{Settings, decode};
use crate::language::{Features, Space};
use crate::semantics::graph::ItemGraph;
use crate::transform::select;

/// Runs of items that stay together: a `rec` group, or one item.
fn units(module: &Module, space: Space) -> Vec<Range<usize>> {
    match space {
        Space::Type => module.groups.iter().map(|group| group.range()).collect(),
        _ => (0..module.len(space)).map(|index| index..index + 1).collect(),
    }
}

/// The units of a space in a random order that keeps the module's meaning.
fn shuffled(module: &Module, space: Space, random: &mut Rng) -> Vec<Range<usize>> {
    let graph = ItemGraph::new(module);
    let is_active = |index| module.is_active_segment(ItemId::new(space, index));
    let must_precede = |earlier: usize, later: usize| {
        let mut edges = graph.edges[ItemId::new(space, later)].iter();
        module.head(space, earlier).unwrap().imported
            || is_active(earlier) && is_active(later)
            || matches!(space, Space::Type | Space::Global)
                && edges.any(|edge| edge.target == ItemId::new(space, earlier))
    };
    let mut order: Vec<Range<usize>> = Vec::new();
    for unit in units(module, space) {
        let is_needed = |other: &Range<usize>| {
            other.clone().any(|earlier| unit.clone().any(|later| must_precede(earlier, later)))
        };
        let first_free = order.iter().rposition(is_needed).map_or(0, |last| last + 1);
        order.insert(random.usize(first_free..=order.len()), unit);
    }
    order
}

/// The module with its items in another order, and the spaces in which an item has moved.
fn renumbered(old: &Module, random: &mut Rng) -> (Module, Vec<Space>) {
    let order = |space| {
        shuffled(old, space, random).into_iter().flatten().map(|index| index as u32).collect()
    };
    let selection: [Vec<u32>; _] = Space::MODULE.map(order);
    let mut new_index = PerItem::filled(old, 0);
    for (space, indices) in Space::MODULE.into_iter().zip(&selection) {
        (0..).zip(indices).for_each(|(new, &index)| new_index[ItemId { space, index }] = new);
    }
    let mut new = select(old.clone(), &selection);
    name_items(&mut new, &new_index);
    let moved = new_index.iter().filter(|&(item, &new)| item.index != new);
    (new, moved.map(|(item, _)| item.space).collect())
}

/// Names the item that is now at `new_index[item]` after `item`.
fn name_items(module: &mut Module, new_index: &PerItem<u32>) {
    for space in Space::MODULE {
        let mut names = NameMap::default();
        for (item, &index) in new_index.iter().filter(|(item, _)| item.space == space) {
            names.push(Naming { owner: 0, index, name: &format!("item{}", item.index) });
        }
        *module.debug_names.map_mut(NameKind::Items(space)) = names.sorted();
    }
}

#[test]
fn a_module_whose_every_space_is_renumbered_is_valid_and_equal() {
    let options = crate::Options { features: Features::all(), ..Default::default() };
    let mut moved_spaces = Vec::new();
    for mut random in seeded(60) {
        let mut module =
            decode(&random_modules::module(&mut random, 12), Settings::whole()).unwrap();
        let same_index = PerItem::filled(&module, ()).map(|item, ()| item.index);
        name_items(&mut module, &same_index);
        let (shuffled, moved) = renumbered(&module, &mut random);
        moved_spaces.extend(moved);

        let [before, after] = [&module, &shuffled].map(super::encoded);
        crate::check_binary(&after, &options).unwrap();
        let features = wasmparser::WasmFeatures::all();
        let oracle = |binary| {
            wasmparser::Validator::new_with_features(features).validate_all(binary).is_ok()
        };
        assert_eq!(oracle(&before), oracle(&after));
        let diff = crate::diff(&before, &after).unwrap();
        assert!(diff.is_empty(), "{diff}");
        // `diff` finds references with the visitor too. The printer does not, and shows each by its name.
        let text = |binary| crate::snapshot(binary).unwrap();
        assert_eq!(text(&before), text(&after));
    }
    assert!(Space::MODULE.iter().all(|space| moved_spaces.contains(space)));
}
