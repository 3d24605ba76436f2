//! Gives distinct names to items whose preferred names collide.
//!
//! One item keeps the name, and the others get a hash that follows their references further. Items
//! for which that hash is also equal are *alike*, such as two copies of `(func)`, and are numbered.
//! Adding one more alike item can change those numbers, and real programs have hundreds. So only
//! the first few are numbered, and the rest are named after the items that use them.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, fingerprints};
use super::hash::Hash;
use super::naming::stem;
use crate::ast::{ItemId, Module, PerItem};
use crate::base::CompactSort;
use crate::language::Space;
use crate::tools::dis::ids::{Id, Spellings};

/// How many references deep the hash in a colliding name looks.
const COLLISION_DEPTH: usize = 4;

/// How many alike items get a number.
const MAX_NUMBERED: usize = 8;

/// Chooses each item's identifier. Used items choose before unused ones, and within each set the
/// last in the text chooses first. So neither an unused item nor one added at the front takes
/// another item's name.
pub(super) fn ids(
    module: &Module,
    graph: &Graph,
    wanted: &PerItem<String>,
    inline_types: &[bool],
    in_text_order: impl DoubleEndedIterator<Item = ItemId>,
) -> PerItem<Option<Id>> {
    let mut namer = Namer {
        module,
        graph,
        wanted,
        inline_types,
        deeper: fingerprints(graph, COLLISION_DEPTH),
        spellings: Default::default(),
        chosen: graph.map(|_, _| None),
    };
    wanted.iter().for_each(|(item, name)| namer.spellings[item.space as usize].reserve(name));
    let mut turns: Vec<ItemId> = in_text_order.rev().collect();
    turns.compact_sort_by_key(|&item| !graph[item].is_used);
    namer.name_the_first_few(&turns);
    namer.name_by_users(&turns);
    namer.name_the_rest(&turns);
    namer.chosen.map(|item, spelling| {
        Some(Id::standing_for(spelling.as_ref()?, graph[item].given_name.as_deref()))
    })
}

struct Namer<'a> {
    module: &'a Module,
    graph: &'a Graph,
    wanted: &'a PerItem<String>,
    inline_types: &'a [bool],
    deeper: PerItem<Hash>,
    spellings: [Spellings<'a>; Space::MODULE.len()],
    chosen: PerItem<Option<String>>,
}

impl<'a> Namer<'a> {
    fn name_the_first_few(&mut self, turns: &[ItemId]) {
        let mut numbered: HashMap<_, usize> = HashMap::default();
        for &item in turns {
            if self.is_named_after_references(item) {
                continue;
            }
            let wanted = &self.wanted[item];
            if self.spellings[item.space as usize].claim(wanted) {
                self.chosen[item] = Some(wanted.clone());
                continue;
            }
            let count = numbered.entry(self.likeness(item)).or_default();
            *count += 1;
            if *count <= MAX_NUMBERED {
                self.name(item, self.deeper[item]);
            }
        }
    }

    fn name_the_rest(&mut self, turns: &[ItemId]) {
        for &item in turns {
            let mut hash = self.deeper[item];
            if self.is_named_after_references(item) {
                let references = self.graph[item].references.iter();
                hash = references.map(|&other| self.hash_of_name(other)).fold(hash, Hash::then);
            }
            self.name(item, hash);
        }
    }

    /// Whether the item is an inline function type that refers to a type whose name collided. Such
    /// a type is named from the final names of its references, because a new function may append
    /// one, and it must not take an older type's name.
    fn is_named_after_references(&self, item: ItemId) -> bool {
        let node = &self.graph[item];
        let has_lost_its_name =
            |&other: &ItemId| self.chosen[other].as_ref() != Some(&self.wanted[other]);
        item.space == Space::Type
            && self.inline_types[item.index as usize]
            && !node.is_used
            && node.references.iter().any(has_lost_its_name)
    }

    fn hash_of_name(&self, item: ItemId) -> Hash {
        Hash::of(self.chosen[item].as_deref().unwrap_or_default())
    }

    /// Names the remaining items after their users, breadth first from the named items. An item
    /// that gets several [marks](Self::marks) takes the smallest.
    fn name_by_users(&mut self, turns: &[ItemId]) {
        let mut users: Vec<ItemId> =
            turns.iter().copied().filter(|&item| self.chosen[item].is_some()).collect();
        while !users.is_empty() {
            let mut marked: Vec<(Hash, ItemId)> =
                users.iter().flat_map(|&user| self.marks(user)).collect();
            marked.compact_sort_by_key(|&(mark, _)| mark);
            marked.retain(|&(mark, item)| self.name(item, self.deeper[item].then(mark)));
            users = marked.into_iter().map(|(_, item)| item).collect();
        }
    }

    /// The unnamed items that `user` refers to, each with a mark: a hash of the user's name and of
    /// the item's position among the alike items that the user refers to.
    fn marks(&self, user: ItemId) -> Vec<(Hash, ItemId)> {
        let from = self.hash_of_name(user);
        let (mut seen, mut counts) = (HashSet::default(), HashMap::<_, u64>::default());
        let references = self.graph[user].references.iter().copied();
        let marks = references
            .filter(|&item| self.chosen[item].is_none() && seen.insert(item))
            .map(|item| {
                let count = counts.entry(self.likeness(item)).or_default();
                *count += 1;
                (from.then_number(*count), item)
            });
        marks.collect()
    }

    fn likeness(&self, item: ItemId) -> (Space, &'a str, Hash) {
        (item.space, &self.wanted[item], self.deeper[item])
    }

    /// Names `item` with `hash`. Returns false if the item already has a name.
    fn name(&mut self, item: ItemId, hash: Hash) -> bool {
        if self.chosen[item].is_some() {
            return false;
        }
        let stem = self.graph[item].given_name.as_deref().unwrap_or(stem(self.module, item));
        self.chosen[item] =
            Some(self.spellings[item.space as usize].invent(&hash.appended_to(stem)));
        true
    }
}
