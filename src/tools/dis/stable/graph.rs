//! The items of a module, each with its content and the items that it refers to.

use super::hash::Hash;
use super::naming::GivenNames;
use super::shown_references;
use crate::ast::{DebugNames, ElemMode, ItemId, Module, PerItem};
use crate::language::Space;
use crate::semantics::graph::{ItemGraph, entry_points};
use crate::tools::dis::print::{PrintContext, Style};

pub(super) type Graph = PerItem<Node>;

pub(super) struct Node {
    /// From the name section, an import or an export.
    pub given_name: Option<String>,
    /// The item's text without names, with `?` for each reference.
    pub outline: String,
    /// The item that each `?` stands for.
    pub references: Vec<ItemId>,
    /// Whether anything but the item itself refers to it.
    pub is_used: bool,
    outline_hash: Hash,
    name_hash: Option<Hash>,
}

pub(super) fn build(module: &Module, given: &GivenNames, inline_types: &[bool]) -> Graph {
    let (no_names, no_ids) = (DebugNames::default(), PerItem::new(|_| Vec::new()));
    let mut cx = PrintContext::new(Style::Outline, module, &no_names, &no_ids);
    cx.inline_types = inline_types;
    let edges = ItemGraph::new(module).edges;
    let mode =
        |item: ItemId| (item.space == Space::Elem).then(|| &module.elems[item.index as usize].mode);
    let mut graph = PerItem::in_batches(
        module,
        || cx.printer(),
        |printer, item| {
            // The outline of an active or declared segment leaves out its elements.
            let has_elements = matches!(mode(item), Some(ElemMode::Passive));
            let shown = edges[item].iter().filter(|edge| has_elements || !edge.is_element);
            printer.item(item);
            Node::new(
                given[item].clone(),
                printer.take(),
                shown_references(module, inline_types, shown),
            )
        },
    );
    // Hash a member of a `rec` differently, because it is never equivalent to a type outside one.
    for group in module.groups.iter().filter(|group| group.len > 1) {
        for index in group.range() {
            let node: &mut Node = &mut graph[ItemId::new(Space::Type, index)];
            node.outline_hash = Hash::of(&format!("(rec {})", node.outline));
        }
    }
    let mut used: Vec<ItemId> = entry_points(module).collect();
    for (user, node) in graph.iter() {
        used.extend(node.references.iter().filter(|&&item| item != user));
        if let Some(ElemMode::Active(_)) = mode(user) {
            let elements = edges[user].iter().filter(|edge| edge.is_element);
            used.extend(shown_references(module, inline_types, elements));
        }
    }
    used.into_iter().for_each(|item| graph[item].is_used = true);
    graph
}

impl Node {
    fn new(given_name: Option<String>, outline: String, references: Vec<ItemId>) -> Node {
        let (outline_hash, name_hash) = (Hash::of(&outline), given_name.as_deref().map(Hash::of));
        Node { given_name, outline, references, is_used: false, outline_hash, name_hash }
    }
}

/// For each item, a hash of its outline and of the items that it refers to, `depth` references
/// deep. A referenced item with a given name contributes only that name. The depth is fixed, so
/// cycles need no special case.
pub(super) fn fingerprints(graph: &Graph, depth: usize) -> PerItem<Hash> {
    (0..depth).fold(graph.map(|_, node| node.outline_hash), |shallower, _| {
        graph.map(|_, node| {
            let references = node.references.iter();
            let hashes =
                references.map(|&other| graph[other].name_hash.unwrap_or(shallower[other]));
            hashes.fold(node.outline_hash, Hash::then)
        })
    })
}
