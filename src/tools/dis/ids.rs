//! Makes identifiers from debug names. Names may be empty or repeated, and identifiers may not.

use foldhash::{HashMap, HashSet, HashSetExt};

use super::literal;

#[derive(Clone)]
pub(crate) struct Id {
    /// With its `$`.
    pub token: String,
    /// The original name, if the identifier differs from it. It is printed as `(@name …)`.
    pub true_name: Option<Box<str>>,
}

impl Id {
    /// The identifier for a name that need not be unique, such as a label.
    pub fn new(name: &str) -> Id {
        Id::standing_for(if name.is_empty() { "#" } else { name }, Some(name))
    }

    pub fn standing_for(spelling: &str, name: Option<&str>) -> Id {
        let true_name = name.filter(|&name| name != spelling).map(Box::from);
        Id { token: literal::identifier(spelling), true_name }
    }
}

/// Allocates unique identifiers within one scope.
#[derive(Default)]
pub(crate) struct Spellings<'a> {
    /// The names that items already have. `invent` never returns one of them.
    reserved: HashSet<&'a str>,
    claimed: HashSet<&'a str>,
    invented: HashSet<String>,
    last_numbers: HashMap<String, usize>,
}

impl<'a> Spellings<'a> {
    pub fn reserve(&mut self, name: &'a str) {
        self.reserved.insert(name);
    }

    /// Claims a reserved name. Returns false if it is empty or already claimed.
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

/// A unique identifier for each name in a scope. `default` may supply one for an unnamed index.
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
    // Fast path: in most scopes every name can be used as it is.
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
