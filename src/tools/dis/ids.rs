//! Identifiers. A binary's names may be empty or repeated, and those of a text may not.

use foldhash::{HashMap, HashSet, HashSetExt};

use super::literal;
use crate::ast::{Export, ImportItem};
use crate::base::Threads;
use crate::language::Space;

/// An item of one of the module's index spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Item {
    pub space: Space,
    pub index: u32,
}

impl Item {
    pub fn new(space: Space, index: usize) -> Item {
        Item { space, index: index as u32 }
    }

    pub fn exported(export: &Export) -> Option<Item> {
        Some(Item { space: export.kind.space(), index: export.item.value? })
    }

    pub fn imported(item: &ImportItem) -> Item {
        Item { space: item.kind.space(), index: item.index }
    }
}

/// A value for each item of a module.
pub(crate) struct PerItem<T>([Vec<T>; Space::MODULE.len()]);

impl<T> PerItem<T> {
    pub fn new(of_space: impl FnMut(Space) -> Vec<T>) -> PerItem<T> {
        PerItem(Space::MODULE.map(of_space))
    }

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

    /// `None` if an invalid module refers to an item that it does not have.
    pub fn get(&self, item: Item) -> Option<&T> {
        self.0[item.space as usize].get(item.index as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Item, &T)> {
        Space::MODULE.into_iter().zip(&self.0).flat_map(|(space, values)| {
            values.iter().enumerate().map(move |(index, value)| (Item::new(space, index), value))
        })
    }

    pub fn map<U>(&self, mut map: impl FnMut(Item, &T) -> U) -> PerItem<U> {
        PerItem::new(|space| {
            let values = self.0[space as usize].iter().enumerate();
            values.map(|(index, value)| map(Item::new(space, index), value)).collect()
        })
    }
}

impl<T> std::ops::Index<Item> for PerItem<T> {
    type Output = T;

    fn index(&self, item: Item) -> &T {
        &self.0[item.space as usize][item.index as usize]
    }
}

impl<T> std::ops::IndexMut<Item> for PerItem<T> {
    fn index_mut(&mut self, item: Item) -> &mut T {
        &mut self.0[item.space as usize][item.index as usize]
    }
}

#[derive(Clone)]
pub(crate) struct Id {
    /// With its `$`.
    pub token: String,
    /// The name that the identifier stands in for, which `(@name …)` keeps.
    pub true_name: Option<Box<str>>,
}

impl Id {
    /// For a name that need not be unique.
    pub fn new(name: &str) -> Id {
        Id::standing_for(if name.is_empty() { "#" } else { name }, Some(name))
    }

    pub fn standing_for(spelling: &str, name: Option<&str>) -> Id {
        let true_name = name.filter(|&name| name != spelling).map(Box::from);
        Id { token: literal::identifier(spelling), true_name }
    }
}

/// Hands out the spellings of one scope, each once.
#[derive(Default)]
pub(crate) struct Spellings<'a> {
    /// The names that something has, and that therefore nothing else may be given.
    reserved: HashSet<&'a str>,
    claimed: HashSet<&'a str>,
    invented: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl<'a> Spellings<'a> {
    pub fn reserve(&mut self, name: &'a str) {
        self.reserved.insert(name);
    }

    /// Whether a reserved name can be used as it is. That holds once.
    pub fn claim(&mut self, name: &'a str) -> bool {
        !name.is_empty() && self.claimed.insert(name)
    }

    /// `wanted` if it is free, or else the first of `wanted#2`, `wanted#3`, … that is.
    pub fn invent(&mut self, wanted: &str) -> String {
        let mut spelling = wanted.to_owned();
        while self.reserved.contains(spelling.as_str()) || !self.invented.insert(spelling.clone()) {
            let number = self.last_numbers.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            spelling = format!("{wanted}#{number}");
        }
        spelling
    }
}

/// An identifier for each name of a scope. `default` may offer one where there is no name.
pub(crate) fn unique(
    names: &[Option<&str>],
    default: impl Fn(usize) -> Option<String>,
) -> Vec<Option<Id>> {
    if names.iter().all(Option::is_none) {
        return (0..names.len()).map(|index| Some(Id::new(&default(index)?))).collect();
    }
    let mut seen = HashSet::with_capacity(names.iter().flatten().count());
    let is_usable = |(index, name): (usize, &Option<_>)| match *name {
        Some(name) => !str::is_empty(name) && seen.insert(name),
        None => default(index).is_none(),
    };
    // Most scopes need nothing invented.
    if names.iter().enumerate().all(is_usable) {
        return names.iter().map(|name| name.map(Id::new)).collect();
    }
    let mut spellings = Spellings::default();
    names.iter().flatten().for_each(|name| spellings.reserve(name));
    let id = |(index, &name)| match name {
        Some(name) if spellings.claim(name) => Some(Id::new(name)),
        Some(name) => Some(Id::standing_for(&spellings.invent(name), Some(name))),
        None => Some(Id::standing_for(&spellings.invent(&default(index)?), None)),
    };
    names.iter().enumerate().map(id).collect()
}
