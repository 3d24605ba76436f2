//! The stable format, version 1: text in which no index shows.
//!
//! Users commit this text, so **nothing here, or in what it prints with, may change its output**.
//! `book/src/stable-format.md` is its specification, and `tests/dis/stable.rs` pins it.
//!
//! [`normalise`] removes what has two spellings, [`graph`] finds each item's content and
//! references, [`naming`] names the items from those, [`order`] sorts them, and [`twins`] parts the
//! items that want the same name.

mod graph;
mod hash;
mod naming;
mod normalise;
mod order;
mod twins;

use order::Order;

use super::print::{Field, Sheet, Style};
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
    let ids = twins::ids(module, &graph, &wanted, &inline_types, in_text_order);
    order::sort_declarations(module, &ids);
    let mut sheet = Sheet::new(Style::Stable, listing, module, &sections.names, ids);
    sheet.inline_types = &inline_types;
    super::print_module(sheet, &fields, MARKER, fold)
}
