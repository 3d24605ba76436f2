//! The items of a module, each with its content and the items that it refers to.

use super::hash::Hash;
use super::naming::GivenNames;
use crate::ast::{ElemMode, Module};
use crate::dis::ids::{Item, PerItem};
use crate::dis::name_section::NameSection;
use crate::dis::print::{Sheet, Style};
use crate::grammar::Space;
use crate::parallel::Threads;

pub(super) type Graph = PerItem<Node>;

pub(super) struct Node {
    /// From the name section, an import or an export.
    pub given_name: Option<String>,
    /// The item's text without names, with `?` for each reference.
    pub outline: String,
    /// In the order of the text. Those of the outline come first.
    pub references: Vec<Item>,
    outline_references: usize,
    /// Of the given name, or else of the outline.
    own_hash: Hash,
}

pub(super) fn build(
    listing: &str,
    module: &Module,
    mut given: GivenNames,
    inline_types: &[bool],
) -> Graph {
    let no_names = NameSection::default();
    let mut sheet = Sheet::new(Style::Outline, listing, module, &no_names, given.map(|_, _| None));
    sheet.inline_types = inline_types;
    PerItem::new(|space| {
        let items: Vec<(Item, Option<String>)> = (0..module.len(space))
            .map(|index| Item::new(space, index))
            .map(|item| (item, given[item].take()))
            .collect();
        let batches = Threads::for_text(listing).batches(&items, |_, items| {
            items.iter().map(|(item, name)| node(&sheet, *item, name.clone())).collect::<Vec<_>>()
        });
        batches.into_iter().flatten().collect()
    })
}

fn node(sheet: &Sheet, item: Item, given_name: Option<String>) -> Node {
    let mut printer = sheet.printer();
    printer.item(item);
    let outline = std::mem::take(&mut printer.out);
    let outline_references = printer.references.len();
    if item.space == Space::Elem
        && let elem = &sheet.module.elems[item.index as usize]
        && let ElemMode::Active(_) = elem.mode
    {
        printer.elem_items(&elem.items);
    }
    let own_hash = Hash::of(given_name.as_ref().unwrap_or(&outline));
    Node { given_name, outline, references: printer.references, outline_references, own_hash }
}

/// Tells items apart by their outline and by what it refers to. It looks no further, so that an
/// edit renames few items, and so recursion needs no care.
pub(super) fn fingerprint(graph: &Graph, item: Item) -> Hash {
    let node = &graph[item];
    let references = &node.references[..node.outline_references];
    references.iter().fold(node.own_hash, |hash, &other| hash.then(graph[other].own_hash))
}
