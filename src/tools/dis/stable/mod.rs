//! The stable format, version 1: text that contains no indices.
//!
//! Users commit this text, so **no change to this code or to the printer may change it**.
//! `book/src/stable-format.md` is its specification, and `tests/dis/stable.rs` pins it.
//!
//! [`normalise`] picks one of each set of equivalent encodings, [`graph`] finds each item's content
//! and references, [`naming`] derives names from those, [`order`] sorts the items, and
//! [`name_collisions`] gives distinct names to items that would get the same one.

mod filter;
mod graph;
mod hash;
mod name_collisions;
mod naming;
mod normalise;
mod order;
mod references;

use std::ops::Range;

pub(crate) use filter::NameFilter;
pub(crate) use naming::{GivenNames, given_names};
pub(crate) use normalise::{is_ignored_section, normalised};
use order::Order;
pub(crate) use references::shown_references;

use super::ids::Id;
use super::print::{Field, PrintContext, Style};
use super::{component, input, messages, warnings};
use crate::ast::{DebugNames, Module, PerItem};
use crate::binary::decode::{NameSource, Settings};
use crate::diagnostics::{Diagnostic, Result};

/// Decodes a whole binary and [normalises](normalised) it.
pub(crate) fn decode(binary: &[u8], with_names: bool) -> Result<Module> {
    if component::is_component(binary) {
        return Err(messages::refusal("the stable format cannot hold a component"));
    }
    let names = if with_names { NameSource::NameSection } else { NameSource::None };
    input::module(binary, Settings { names, ..Settings::whole() }).map(normalised)
}

/// `module` is [`normalised`].
pub(crate) fn text_and_warnings(
    module: &Module,
    fold: bool,
    filter: Option<&NameFilter>,
) -> (String, Vec<Diagnostic>) {
    let mut stable = StableModule::new(module, &module.debug_names);
    if let Some(filter) = filter {
        stable.retain(&stable.accepted_items(filter), filter);
    }
    (stable.text(fold), warnings::of_stable_text(module))
}

/// The fields that the stable text has, before they are sorted.
pub(crate) fn fields(module: &Module) -> Vec<Field> {
    let mut fields = Field::all(module);
    fields.retain(|field| match *field {
        Field::Custom(index) => !is_ignored_section(&module.customs[index].name),
        _ => true,
    });
    fields
}

/// For each type, whether it would be written as an inline signature if it had no name.
pub(crate) fn nameless_inline_types(module: &Module) -> Vec<bool> {
    normalise::inline_types(module, |_| false)
}

/// A module with its stable names and order.
pub(crate) struct StableModule<'a> {
    pub module: &'a Module,
    pub names: &'a DebugNames,
    pub inline_types: Vec<bool>,
    pub ids: PerItem<Option<Id>>,
    pub fields: Vec<Field>,
    /// The runs of `fields` that would mean the same in any order.
    pub free_runs: Vec<Range<usize>>,
}

impl<'a> StableModule<'a> {
    /// `module` is [`normalised`].
    pub fn new(module: &'a Module, names: &'a DebugNames) -> StableModule<'a> {
        let given = given_names(module, names);
        let inline_types = normalise::inline_types(module, |ty| given[ty].is_some());
        let graph = graph::build(module, &given, &inline_types);
        let wanted = naming::wanted_names(module, &graph);
        let mut fields = fields(module);
        let order =
            Order { module, graph: &graph, wanted_names: &wanted, inline_types: &inline_types };
        let free_runs = order.sort(&mut fields);
        let in_text_order = fields.iter().flat_map(|field| field.items(module));
        let ids = name_collisions::ids(module, &graph, &wanted, &inline_types, in_text_order);
        StableModule { module, names, inline_types, ids, fields, free_runs }
    }

    pub fn text(&self, fold: bool) -> String {
        let mut cx = PrintContext::new(Style::Stable, self.module, self.names, &self.ids);
        cx.inline_types = &self.inline_types;
        let mut text = String::new();
        cx.write_module(&self.fields, fold, &mut |chunk| {
            text.push_str(&chunk.text);
            true
        });
        text
    }
}
