//! The stable format, version 1: text in which no index shows.
//!
//! Users commit this text, so **no change to this code or to the printer may change it**.
//! `book/src/stable-format.md` is its specification, and `tests/dis/stable.rs` pins it.
//!
//! [`normalise`] removes what has two spellings, [`graph`] finds each item's content and
//! references, [`naming`] names the items from those, [`order`] sorts them, and
//! [`name_collisions`] gives distinct names to the items that want the same one.

mod graph;
mod hash;
mod name_collisions;
mod naming;
mod normalise;
mod order;

use order::Order;

use super::print::{Field, PrintContext, Style};
use super::read::Sections;
use crate::ast::Module;

/// Also tells `wgc fmt` to leave the text alone.
const MARKER: &str = " ;; wgc-fmt: off (stable text, version 1)";

pub(super) fn text(
    listing: &str,
    module: &mut Module,
    mut sections: Sections,
    fold: bool,
) -> String {
    normalise::module(module);
    normalise::customs(&mut sections.customs);
    let given = naming::given_names(listing, module, &sections.names);
    let inline_types = normalise::inline_types(module, &given);
    let graph = graph::build(listing, module, &given, &inline_types);
    let wanted = naming::wanted_names(module, &graph);
    let mut fields = Field::all(module, &sections.customs);
    Order { listing, module, graph: &graph, wanted_names: &wanted, inline_types: &inline_types }
        .sort(&mut fields);
    let in_text_order = fields.iter().flat_map(|field| field.items(module));
    let ids = name_collisions::ids(module, &graph, &wanted, &inline_types, in_text_order);
    order::sort_declarations(module, &ids);
    let mut cx = PrintContext::new(Style::Stable, listing, module, &sections.names, ids);
    cx.inline_types = &inline_types;
    super::print_module(cx, &fields, MARKER, fold)
}
