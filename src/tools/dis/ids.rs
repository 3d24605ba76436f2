//! Identifiers. A binary's names may be empty or repeated, and those of a text may not.

use foldhash::{HashMap, HashSet, HashSetExt};

use super::literal;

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
