//! Each item's preferred name: its given name, or else one derived from its content.

use super::graph::{Graph, fingerprints};
use crate::ast::{Composite, DebugNames, Export, ItemId, Module, PerItem};
use crate::base::CompactSort;
use crate::language::Space;
use crate::tools::dis::print::keyword;

/// How many references deep a name's hash reaches. An edit renames every item without a given name
/// within this distance.
const NAME_DEPTH: usize = 1;

pub(crate) type GivenNames = PerItem<Option<String>>;

/// Each item's given name: from the name section, or else its import, or else the export name that
/// sorts first.
pub(crate) fn given_names(module: &Module, debug_names: &DebugNames) -> GivenNames {
    let mut given = PerItem::new(|space| {
        let names = debug_names.list(space, module.len(space)).into_iter();
        names.map(|name| name.filter(|name| !is_made_up(name)).map(str::to_owned)).collect()
    });
    let imports = module.imports.iter().flat_map(|import| {
        import.items.iter().map(move |item| {
            let name = [import.module.as_str(), item.name.as_str()].join(".");
            (name, ItemId::imported(item))
        })
    });
    let name_of =
        |export: &Export| Some((export.name.as_str().to_owned(), ItemId::exported(export)?));
    let mut exports: Vec<_> = module.exports.iter().filter_map(name_of).collect();
    exports.retain(|&(_, item)| given.get(item).is_some());
    exports.compact_sort();
    for (name, item) in imports.chain(exports) {
        given[item].get_or_insert(name);
    }
    given
}

/// Whether the stable format generated a name, such as `func#1a2b3c4d` in a module that was
/// assembled from stable text. Such a name is generated again, because the content may have
/// changed.
fn is_made_up(name: &str) -> bool {
    let Some((stem, rest)) = name.split_once('#') else { return false };
    let (hash, number) = rest.split_once('#').unwrap_or((rest, ""));
    (Space::MODULE.map(keyword).contains(&stem) || matches!(stem, "struct" | "array"))
        && hash.len() == 8
        && hash.bytes().all(|digit| matches!(digit, b'0'..=b'9' | b'a'..=b'f'))
        && number.bytes().all(|digit| digit.is_ascii_digit())
}

/// The prefix of a generated name, such as `func` or `struct`.
pub(super) fn stem(module: &Module, item: ItemId) -> &'static str {
    let def = module.types.get(item.index as usize).filter(|_| item.space == Space::Type);
    match def.map(|def| &def.composite) {
        Some(Composite::Struct(_)) => "struct",
        Some(Composite::Array(_)) => "array",
        _ => keyword(item.space),
    }
}

/// The name that each item has unless it collides with another's.
pub(super) fn wanted_names(module: &Module, graph: &Graph) -> PerItem<String> {
    fingerprints(graph, NAME_DEPTH).map(|item, fingerprint| match &graph[item].given_name {
        Some(name) => name.clone(),
        None => fingerprint.appended_to(stem(module, item)),
    })
}
