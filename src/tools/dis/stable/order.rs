//! Sorts the fields independently of their indices, wherever their order does not matter.

use std::ops::Range;

use super::graph::Graph;
use crate::ast::{ItemId, Module, PerItem, RecGroup};
use crate::language::Space;
use crate::tools::dis::print::Field;

pub(super) struct Order<'a> {
    pub module: &'a Module,
    pub graph: &'a Graph,
    pub wanted_names: &'a PerItem<String>,
    pub inline_types: &'a [bool],
}

/// The sort key of an item whose position does not matter. Items with equal keys keep their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'a> {
    /// Inline types sort first, because an inline signature resolves to the first matching type.
    is_not_inline: bool,
    /// Empty for an item with a given name. Other items sort by outline before name, because an
    /// edit changes all of a hash but only part of an outline.
    outline: &'a str,
    wanted_name: &'a str,
    is_used: bool,
}

impl<'a> Order<'a> {
    /// Sorts `fields`, which must be grouped by kind. Returns the runs whose order does not matter.
    pub fn sort(&self, fields: &mut [Field]) -> Vec<Range<usize>> {
        let module = self.module;
        let group_depths =
            self.depths(Space::Type, module.groups.iter().map(|group| group.range()));
        let global_depths =
            self.depths(Space::Global, (0..module.globals.len()).map(|index| index..index + 1));
        let position = |field| match field {
            Field::Export(index) => Position::Export(module.exports[index].name.as_str()),
            Field::Group(index) => {
                self.group_position(module.groups[index], group_depths.as_deref())
            }
            Field::Item(item) if item.space == Space::Global => match &global_depths {
                Some(depths) => Position::Free(depths[item.index as usize], false, self.key(item)),
                None => Position::Kept,
            },
            // Active segments may overlap, so their order counts.
            Field::Item(item) if !module.is_active_segment(item) => {
                Position::Free(0, false, self.key(item))
            }
            _ => Position::Kept,
        };
        for run in fields.chunk_by_mut(|a, b| a.is_same_kind(*b)) {
            run.sort_by_cached_key(|&field| position(field));
        }
        let may_swap = |&a: &Field, &b: &Field| match (position(a), position(b)) {
            (Position::Free(depth, is_rec, _), Position::Free(other_depth, is_other_rec, _)) => {
                a.is_same_kind(b) && (depth, is_rec) == (other_depth, is_other_rec)
            }
            _ => false,
        };
        let mut end = 0;
        let runs = fields.chunk_by(may_swap).map(|run| {
            end += run.len();
            end - run.len()..end
        });
        runs.collect()
    }

    fn group_position(&self, group: RecGroup, depths: Option<&[usize]>) -> Position<'a> {
        let least = group.range().map(|index| self.key(ItemId::new(Space::Type, index))).min();
        match depths.zip(least) {
            Some((depths, key)) => Position::Free(depths[group.range().start], group.len > 1, key),
            None => Position::Kept,
        }
    }

    fn key(&self, item: ItemId) -> Key<'a> {
        let node = &self.graph[item];
        Key {
            is_not_inline: item.space != Space::Type || !self.inline_types[item.index as usize],
            outline: if node.given_name.is_some() { "" } else { &node.outline },
            wanted_name: &self.wanted_names[item],
            is_used: node.is_used,
        }
    }

    /// For each item of `space`, the length of the longest chain of other `groups` that its group
    /// depends on. `None` if there is a forward reference, an error that sorting would hide.
    fn depths(
        &self,
        space: Space,
        groups: impl Iterator<Item = Range<usize>>,
    ) -> Option<Vec<usize>> {
        let mut depths: Vec<usize> = Vec::new();
        for group in groups {
            let references =
                group.clone().flat_map(|index| &self.graph[ItemId::new(space, index)].references);
            let needed =
                references.filter(|other| other.space == space).map(|other| other.index as usize);
            let mut depth = 0;
            for other in needed.filter(|other| !group.contains(other)) {
                depth = depth.max(depths.get(other)? + 1);
            }
            depths.resize(group.end, depth);
        }
        Some(depths)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Position<'a> {
    /// In the binary's order, before the others of its kind.
    Kept,
    Export(&'a str),
    /// By depth, then by whether it is a `rec`, then by key.
    Free(usize, bool, Key<'a>),
}
