//! The items of a module, each with its content and the items that it refers to.

use super::hash::Hash;
use super::naming::GivenNames;
use crate::ast::ElemMode;
use crate::binary::decode::Decoded;
use crate::language::Space;
use crate::tools::dis::ids::{Item, PerItem};
use crate::tools::dis::name_section::NameSection;
use crate::tools::dis::print::{PrintContext, Printer, Style};

pub(super) type Graph = PerItem<Node>;

pub(super) struct Node {
    /// From the name section, an import or an export.
    pub given_name: Option<String>,
    /// The item's text without names, with `?` for each reference.
    pub outline: String,
    /// The item behind each `?`.
    pub references: Vec<Item>,
    /// Whether anything but the item itself refers to it.
    pub is_used: bool,
    outline_hash: Hash,
    name_hash: Option<Hash>,
}

pub(super) fn build(decoded: &Decoded, given: &GivenNames, inline_types: &[bool]) -> Graph {
    let (module, no_names, no_ids) =
        (&decoded.module, NameSection::default(), given.map(|_, _| None));
    let mut cx = PrintContext::new(Style::Outline, decoded, &no_names, &no_ids);
    cx.inline_types = inline_types;
    let mut graph = PerItem::new(|space| {
        let items: Vec<Item> =
            (0..module.len(space)).map(|index| Item::new(space, index)).collect();
        let batches = decoded.threads().batches(&items, |_, items| {
            let mut printer = cx.printer();
            items
                .iter()
                .map(|&item| node(&mut printer, item, given[item].clone()))
                .collect::<Vec<_>>()
        });
        batches.into_iter().flatten().collect()
    });
    // A member of a `rec` is never the same type as one that stands alone, so their names differ.
    for group in module.groups.iter().filter(|group| group.len > 1) {
        for index in group.range() {
            let node: &mut Node = &mut graph[Item::new(Space::Type, index)];
            node.outline_hash = Hash::of(&format!("(rec {})", node.outline));
        }
    }
    let mut used = used_outside_outlines(&cx);
    for (user, node) in graph.iter() {
        used.extend(node.references.iter().filter(|&&item| item != user));
    }
    used.retain(|&item| graph.get(item).is_some());
    used.into_iter().for_each(|item| graph[item].is_used = true);
    graph
}

fn node(printer: &mut Printer, item: Item, given_name: Option<String>) -> Node {
    printer.item(item);
    let (outline, references) = printer.take();
    Node {
        outline_hash: Hash::of(&outline),
        name_hash: given_name.as_deref().map(Hash::of),
        given_name,
        outline,
        references,
        is_used: false,
    }
}

/// What is exported, started, or put into a table.
fn used_outside_outlines(cx: &PrintContext) -> Vec<Item> {
    let module = &cx.decoded.module;
    let mut printer = cx.printer();
    let active = module.elems.iter().filter(|elem| matches!(elem.mode, ElemMode::Active(_)));
    active.for_each(|elem| printer.elem_items(&elem.items));
    let starts = module.starts.iter().filter_map(|start| start.value);
    let mut used = printer.references;
    used.extend(starts.map(|func| Item { space: Space::Func, index: func.0 }));
    used.extend(module.exports.iter().filter_map(Item::exported));
    used
}

/// For each item, a hash of its outline and of what it refers to, `depth` references deep. An item
/// with a given name counts by that name. The depth is fixed, so cycles need no special case.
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
