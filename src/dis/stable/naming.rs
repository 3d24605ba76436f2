//! A name for every item that does not depend on its index.
//!
//! Each item wants the name that it is given, or else one made from its content. Twins, which want
//! the same name, are told apart by who uses them.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, fingerprint};
use super::hash::Hash;
use crate::ast::{Composite, ElemMode, Module};
use crate::dis::ids::{Id, Item, PerItem, Spellings};
use crate::dis::name_section::{NameSection, Scope};
use crate::dis::print::keyword;
use crate::grammar::Space;

pub(super) type GivenNames = PerItem<Option<String>>;

pub(super) struct Name {
    pub id: Id,
    /// The name that it shares with its twins.
    pub wanted: String,
    /// For an item that nothing reaches, its turn among those. Otherwise 0.
    pub late_turn: usize,
}

/// The name section comes first, then the import, then the least of the exports.
pub(super) fn given_names(listing: &str, module: &Module, section: &NameSection) -> GivenNames {
    let mut given = PerItem::new(|space| {
        let names = section.of(Scope::Items(space), module.len(space)).into_iter();
        names.map(|name| name.filter(|name| !is_made_up(name)).map(str::to_owned)).collect()
    });
    let imports = module.imports.iter().flat_map(|import| {
        import.items.iter().map(move |item| {
            let name = [import.module, item.name].map(|name| name.spelling(listing)).join(".");
            (name, Item { space: item.kind.space(), index: item.index })
        })
    });
    let mut exports = exports(listing, module);
    exports.sort();
    for (name, item) in imports.chain(exports) {
        given[item].get_or_insert(name);
    }
    given
}

fn exports(listing: &str, module: &Module) -> Vec<(String, Item)> {
    let exports = module.exports.iter().filter_map(|export| {
        let item = Item { space: export.kind.space(), index: export.item.value? };
        Some((export.name.spelling(listing).into_owned(), item))
    });
    exports.filter(|(_, item)| (item.index as usize) < module.len(item.space)).collect()
}

/// Whether a name is one of ours, as in a module that was assembled from stable text. It is made
/// anew, since the content may have changed.
fn is_made_up(name: &str) -> bool {
    let Some((stem, rest)) = name.split_once('#') else { return false };
    let (hash, number) = rest.split_once('#').unwrap_or((rest, ""));
    (Space::MODULE.map(keyword).contains(&stem) || matches!(stem, "struct" | "array"))
        && hash.len() == 8
        && hash.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))
        && number.bytes().all(|digit| digit.is_ascii_digit())
}

/// What a name from content starts with.
fn stem(module: &Module, item: Item) -> &'static str {
    let def = module.types.get(item.index as usize).filter(|_| item.space == Space::Type);
    match def.map(|def| &def.composite) {
        Some(Composite::Struct(_)) => "struct",
        Some(Composite::Array(_)) => "array",
        _ => keyword(item.space),
    }
}

pub(super) fn name_all(listing: &str, module: &Module, graph: &Graph) -> PerItem<Name> {
    let wanted = graph.map(|item, node| match &node.given_name {
        Some(name) => name.clone(),
        None => fingerprint(graph, item).appended_to(stem(module, item)),
    });
    let mut namer = Namer {
        module,
        graph,
        wanted: &wanted,
        spellings: Default::default(),
        chosen: graph.map(|_, _| None),
    };
    wanted.iter().for_each(|(item, name)| namer.spellings[item.space as usize].reserve(name));
    namer.name_reachable(roots(listing, module));
    let late_turns = namer.name_the_rest();
    namer.chosen.map(|item, spelling| Name {
        id: Id::standing_for(
            spelling.as_deref().unwrap_or_default(),
            graph[item].given_name.as_deref(),
        ),
        wanted: wanted[item].clone(),
        late_turn: late_turns[item],
    })
}

/// An item, and a mark that says how it was reached.
type Marked = (Hash, Item);

/// What a module uses without being asked by its own code.
fn roots(listing: &str, module: &Module) -> Vec<Marked> {
    let exports = exports(listing, module).into_iter().map(|(name, item)| (Hash::of(&name), item));
    let start = module.starts.iter().filter_map(|start| start.value);
    let start = start.map(|func| Item { space: Space::Func, index: func.0 });
    let elems = module.elems.iter().map(|elem| matches!(elem.mode, ElemMode::Active(_)));
    let datas = module.datas.iter().map(|data| data.placement.is_some());
    let active =
        |space| move |(index, is_active): (usize, bool)| is_active.then(|| Item::new(space, index));
    let others = start
        .filter(|func| (func.index as usize) < module.funcs.len())
        .chain(elems.enumerate().filter_map(active(Space::Elem)))
        .chain(datas.enumerate().filter_map(active(Space::Data)));
    exports.chain(others.map(|item| (Hash::of(""), item))).collect()
}

struct Namer<'a> {
    module: &'a Module,
    graph: &'a Graph,
    wanted: &'a PerItem<String>,
    spellings: [Spellings<'a>; Space::MODULE.len()],
    chosen: PerItem<Option<String>>,
}

impl Namer<'_> {
    /// Goes outward from the roots, a step at a time. Within a step the least mark goes first.
    fn name_reachable(&mut self, mut reached: Vec<Marked>) {
        while !reached.is_empty() {
            reached.sort_unstable();
            reached.retain(|&(mark, item)| self.name(item, Some(mark)));
            reached = reached.iter().flat_map(|&(_, user)| self.used_by(user)).collect();
        }
    }

    /// The items without a name that `user` refers to. A mark comes from the user's name, and from
    /// how many of the item's twins the user has mentioned before.
    fn used_by(&self, user: Item) -> Vec<Marked> {
        let from = Hash::of(self.chosen[user].as_deref().unwrap_or_default());
        let mut seen = HashSet::default();
        let mut twins_seen: HashMap<(Space, &str), u64> = HashMap::default();
        let first_mentions = self.graph[user].references.iter().filter(|&&item| seen.insert(item));
        let marked = first_mentions.map(|&item| {
            let count = twins_seen.entry((item.space, &self.wanted[item])).or_default();
            (from.then_number(std::mem::replace(count, *count + 1)), item)
        });
        marked.filter(|&(_, item)| self.chosen[item].is_none()).collect()
    }

    /// Names what no root reaches, and gives each its turn. What something refers to goes first,
    /// and then the last index, so that an addition takes the name of no other item.
    fn name_the_rest(&mut self) -> PerItem<usize> {
        let mut is_used = self.graph.map(|_, _| false);
        for (user, node) in self.graph.iter() {
            node.references.iter().for_each(|&item| is_used[item] |= item != user);
        }
        let mut rest: Vec<Item> =
            self.chosen.iter().filter(|(_, name)| name.is_none()).map(|(item, _)| item).collect();
        rest.sort_by_key(|&item| std::cmp::Reverse((is_used[item], item)));
        let mut turns = self.graph.map(|_, _| 0);
        for (turn, item) in (1..).zip(rest) {
            self.name(item, None);
            turns[item] = turn;
        }
        turns
    }

    /// Returns false if the item has its name already.
    fn name(&mut self, item: Item, mark: Option<Hash>) -> bool {
        if self.chosen[item].is_some() {
            return false;
        }
        let (wanted, spellings) = (&self.wanted[item], &mut self.spellings[item.space as usize]);
        self.chosen[item] = Some(match (mark, &self.graph[item].given_name) {
            _ if spellings.claim(wanted) => wanted.clone(),
            (None, _) => spellings.invent(wanted),
            (Some(mark), given) => {
                let stem = given.as_deref().unwrap_or(stem(self.module, item));
                spellings.invent(&Hash::of(wanted).then(mark).appended_to(stem))
            }
        });
        true
    }
}
