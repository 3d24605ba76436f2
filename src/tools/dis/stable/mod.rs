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

use std::ops::Range;

pub(crate) use naming::{GivenNames, given_names};
pub(crate) use normalise::is_ignored_section;
use order::Order;
pub(crate) use order::is_active;

use super::ids::{Id, PerItem};
use super::name_section::NameSection;
use super::print::{Field, PrintContext, Style};
use super::{input, messages};
use crate::binary::decode::{Decoded, Settings};
use crate::diagnostics::Result;

/// A whole module, with one spelling of each thing that has two.
pub(crate) fn decode(binary: &[u8]) -> Result<Decoded<'_>> {
    let mut decoded = input::decode(binary, Settings::default())?;
    decoded.decode_bodies().map_err(|fault| messages::malformed(&fault, &decoded.sections))?;
    normalise::module(&mut decoded.module);
    Ok(decoded)
}

/// The fields that the stable text has, before they are sorted.
pub(crate) fn fields(decoded: &Decoded) -> Vec<Field> {
    let mut fields = Field::all(decoded);
    normalise::customs(&mut fields, &decoded.sections);
    fields
}

/// For each type, whether it is inline if it has no name.
pub(crate) fn nameless_inline_types(decoded: &Decoded) -> Vec<bool> {
    normalise::inline_types(&decoded.module, |_| false)
}

/// A module with its stable names and order.
pub(crate) struct StableModule<'a> {
    pub decoded: &'a Decoded<'a>,
    pub names: &'a NameSection<'a>,
    pub inline_types: Vec<bool>,
    pub ids: PerItem<Option<Id>>,
    pub fields: Vec<Field>,
    /// The runs of `fields` that would mean the same in any order.
    pub free_runs: Vec<Range<usize>>,
}

impl<'a> StableModule<'a> {
    /// `decoded` comes from [`decode`].
    pub fn new(decoded: &'a Decoded<'a>, names: &'a NameSection<'a>) -> StableModule<'a> {
        let (text, module) = (&decoded.text, &decoded.module);
        let given = given_names(text, module, names);
        let inline_types = normalise::inline_types(module, |ty| given[ty].is_some());
        let graph = graph::build(decoded, &given, &inline_types);
        let wanted = naming::wanted_names(module, &graph);
        let mut fields = fields(decoded);
        let order = Order {
            text,
            module,
            graph: &graph,
            wanted_names: &wanted,
            inline_types: &inline_types,
        };
        let free_runs = order.sort(&mut fields);
        let in_text_order = fields.iter().flat_map(|field| field.items(module));
        let ids = name_collisions::ids(module, &graph, &wanted, &inline_types, in_text_order);
        StableModule { decoded, names, inline_types, ids, fields, free_runs }
    }

    pub fn text(&self, fold: bool) -> String {
        let mut cx = PrintContext::new(Style::Stable, self.decoded, self.names, &self.ids);
        cx.inline_types = &self.inline_types;
        let mut text = String::new();
        cx.write_module(&self.fields, fold, &mut |chunk| {
            text.push_str(&chunk.text);
            true
        });
        text
    }
}
