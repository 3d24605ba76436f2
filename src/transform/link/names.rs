//! The debug names of the linked module.

use std::borrow::Cow;

use foldhash::HashMap;

use super::Origin;
use super::join::JoinedModules;
use crate::ast::{DebugNames, ItemId, NameKind, Naming};
use crate::language::Space;
use crate::transform::select::Selection;

/// What the start function that linking adds is called.
const START_NAME: &str = "link.start";

/// `lib.name`, for a name that another module has taken.
pub(super) fn qualified(module: &str, name: &str) -> String {
    format!("{module}.{name}")
}

/// An item keeps its own name. One without takes the name of its export, or else the name that an
/// importer gave it. If inputs clash, `main` or else the first keeps the name, and the others get
/// their module's name in front.
pub(super) fn debug_names(
    joined: &JoinedModules,
    selection: &Selection,
    main: usize,
) -> DebugNames {
    let sources = NameSources::new(joined);
    let mut names = DebugNames::default();
    names.set_module(joined.inputs[main].debug_names.module());
    for (space, indices) in Space::MODULE.into_iter().zip(selection) {
        let items = || (0..).zip(indices).map(|(new, &index)| (new, ItemId { space, index }));
        let named =
            Vec::from_iter(items().filter_map(|(new, item)| Some((new, sources.name(item)?))));
        let mut holders: HashMap<&str, usize> = HashMap::default();
        for &(_, (input, name)) in &named {
            let holder = holders.entry(name).or_insert(input);
            *holder = std::cmp::min_by_key(*holder, input, |&input| (input != main, input));
        }
        for (index, (input, name)) in named {
            let name: Cow<str> = match holders[name] == input {
                true => name.into(),
                false => qualified(joined.inputs[input].name, name).into(),
            };
            names.map_mut(NameKind::Items(space)).push(Naming { owner: 0, index, name: &name });
        }
        for kind in NameKind::ALL.into_iter().filter(|kind| kind.owner_space() == Some(space)) {
            let map = names.map_mut(kind);
            for (owner, item) in items() {
                sources
                    .inner_names(item, kind)
                    .for_each(|naming| map.push(Naming { owner, ..naming }));
            }
        }
    }
    names
}

struct NameSources<'a> {
    joined: &'a JoinedModules<'a>,
    /// For each exported item, its first export in the module that defines it.
    exported: HashMap<ItemId, &'a str>,
    /// For each item, the imports and the equivalent types that it has replaced.
    replaced: HashMap<ItemId, Vec<ItemId>>,
}

impl<'a> NameSources<'a> {
    fn new(joined: &'a JoinedModules<'a>) -> NameSources<'a> {
        let mut sources =
            NameSources { joined, exported: HashMap::default(), replaced: HashMap::default() };
        for (position, input) in joined.inputs.iter().enumerate() {
            for export in &input.exports {
                if let Some(item) =
                    ItemId::exported(export).filter(|&it| joined.input_of(it) == position)
                {
                    sources.exported.entry(item).or_insert(export.name.as_str());
                }
            }
        }
        joined.replaced().for_each(|(item, by)| sources.replaced.entry(by).or_default().push(item));
        sources
    }

    /// The name of an item, and the input that the item belongs to.
    fn name(&self, item: ItemId) -> Option<(usize, &'a str)> {
        let name_of = |Origin { input, item }| {
            self.joined.inputs[input].debug_names.get(item.space, item.index)
        };
        let Some(origin) = self.joined.origin(item) else {
            return (item.space == Space::Func)
                .then_some((self.joined.inputs.len() - 1, START_NAME));
        };
        let name = name_of(origin)
            .or_else(|| self.exported.get(&item).copied())
            .or_else(|| self.replaced_by(item).find_map(name_of))?;
        Some((origin.input, name))
    }

    /// The names of an item's locals, labels, fields or parameters. A type that has none takes those
    /// of an equivalent type.
    fn inner_names(&self, item: ItemId, kind: NameKind) -> impl Iterator<Item = Naming<'a>> {
        let twins = self.replaced_by(item).filter(|_| item.space == Space::Type);
        let mut lists =
            self.joined.origin(item).into_iter().chain(twins).map(|Origin { input, item }| {
                self.joined.inputs[input].debug_names.map(kind).list_from(item.index, 0)
            });
        lists.find(|list| list.len() > 0).into_iter().flatten()
    }

    fn replaced_by(&self, item: ItemId) -> impl Iterator<Item = Origin> {
        self.replaced
            .get(&item)
            .into_iter()
            .flatten()
            .filter_map(|&other| self.joined.origin(other))
    }
}
