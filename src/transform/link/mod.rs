//! Makes one module of several.
//!
//! The result behaves as the modules do when each is instantiated after those that it imports from.
//! Where imports form a cycle, the order of the inputs decides.
//!
//! | step | does |
//! |---|---|
//! | [`join`] | puts all items into one module. A reference to an import becomes one to the item behind it, and a reference to a type becomes one to the first equivalent type |
//! | [`order`] | orders the modules for instantiation, and the globals by what they read |
//! | [`constants`] | mends the constant expressions that read a global which is no longer imported |
//! | [`startup`] | makes one start function, which also writes the segments that must wait for it |
//! | [`prune`] | finds the items that nothing reaches |
//! | [`select`] | drops those and the replaced items, and puts the rest in a valid order |
//! | [`names`], [`sections`] | carry over the debug names and the custom sections |
//!
//! Until [`select`], the joined module is not valid: its imports lie among its definitions.

mod constants;
mod finding;
mod join;
mod names;
mod order;
mod sections;
mod startup;

pub(crate) use finding::{DropReason, Failure, Loss, Need, NeedReason, Origin, Problem};
use foldhash::HashMap;
use join::JoinedModules;
#[cfg(feature = "run")]
pub(crate) use startup::may_overflow;

use super::prune;
use super::select::{Selection, select};
use crate::ast::{Export, ItemId, Module, PerItem};
use crate::base::CompactSort;
use crate::language::Space;

/// A valid module, and the name by which the others import from it.
pub(crate) struct Input<'a> {
    pub name: &'a str,
    pub module: Module,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// The position among the inputs of the module whose names and sections come first.
    pub main: usize,
    /// Whether the result has an export, given the position of its input.
    pub keeps_export: &'a (dyn Fn(usize, &Export) -> bool + Sync),
    pub keep_unused: bool,
    pub names: bool,
}

pub(crate) struct Linked {
    /// Its positions are offsets into the source of whichever input an item came from.
    pub module: Module,
    /// `None` for what linking has added. The last element segment may lack an entry too.
    pub origins: PerItem<Option<Origin>>,
    /// For each of [`Space::MODULE`], how many items were dropped because nothing reaches them.
    pub pruned: [usize; Space::MODULE.len()],
    pub losses: Vec<Loss>,
    pub needs: Vec<Need>,
}

pub(crate) fn link(mut inputs: Vec<Input>, settings: Settings) -> Result<Linked, Failure> {
    let mut losses = Vec::new();
    let customs = sections::kept(&mut inputs, settings.main, &mut losses)?;
    let mut joined = JoinedModules::new(inputs)?;
    let (modules, globals) = (order::modules(&joined.dependencies), order::globals(&joined)?);
    let table_fills = constants::mend(&mut joined, &globals)?;
    startup::merge(&mut joined, &modules, table_fills);
    joined.module.exports = exports(&joined, settings, &mut losses);

    let is_needed = (!settings.keep_unused).then(|| prune::needed_items(&mut joined.module));
    let mut pruned = [0; _];
    let selection: Selection = Space::MODULE.map(|space| {
        let mut indices = valid_order(&joined, space, &modules, &globals);
        let count = indices.len();
        indices.retain(|&index| is_needed.as_ref().is_none_or(|it| it[ItemId { space, index }]));
        pruned[space as usize] = count - indices.len();
        indices
    });
    let origins = PerItem::new(|space| {
        let indices = selection[space as usize].iter();
        indices.map(|&index| joined.origin(ItemId { space, index })).collect()
    });
    for (space, reason) in [
        (Space::Memory, NeedReason::OneOfSeveralMemories),
        (Space::Table, NeedReason::OneOfSeveralTables),
    ] {
        if let several @ [_, _, ..] = &selection[space as usize][..] {
            several.iter().for_each(|&index| joined.note_need(ItemId { space, index }, reason));
        }
    }
    let debug_names =
        settings.names.then(|| names::debug_names(&joined, &selection, settings.main));

    let mut module = select(joined.module, &selection);
    prune::declare_referenced_funcs(&mut module);
    (module.debug_names, module.customs) = (debug_names.unwrap_or_default(), customs);
    Ok(Linked { module, origins, pruned, losses, needs: joined.needs })
}

/// The items of a space that nothing has replaced, in an order that is valid and keeps the meaning.
fn valid_order(
    joined: &JoinedModules,
    space: Space,
    modules: &[usize],
    globals: &[u32],
) -> Vec<u32> {
    let mut indices: Vec<u32> = match space {
        Space::Global => globals.to_vec(),
        // Active segments are written in this order.
        Space::Elem | Space::Data => {
            modules.iter().flat_map(|&input| joined.range(input, space)).collect()
        }
        _ => (0..joined.module.len(space) as u32).collect(),
    };
    indices.retain(|&index| !joined.is_replaced(ItemId { space, index }));
    // Imports come first, in the order of the module's import fields.
    let is_imported =
        |index: u32| joined.module.head(space, index as usize).is_some_and(|it| it.imported);
    indices.compact_sort_by_key(|&index| if is_imported(index) { index } else { u32::MAX });
    indices
}

/// The exports that are kept: the main module's, and then those of the others. An export whose
/// name is taken by another item gets its module's name in front.
fn exports(joined: &JoinedModules, settings: Settings, losses: &mut Vec<Loss>) -> Vec<Export> {
    let others = (0..joined.inputs.len()).filter(|&input| input != settings.main);
    let (mut kept, mut clashing) = (Vec::new(), Vec::new());
    let mut taken: HashMap<Box<str>, Option<ItemId>> = HashMap::default();
    for input in [settings.main].into_iter().chain(others) {
        for export in
            joined.inputs[input].exports.iter().filter(|it| (settings.keeps_export)(input, it))
        {
            match taken.get(&export.name.text) {
                None => {
                    taken.insert(export.name.text.clone(), ItemId::exported(export));
                    kept.push(export.clone());
                }
                Some(&item) if item == ItemId::exported(export) => {}
                Some(_) => clashing.push((input, export.clone())),
            }
        }
    }
    for (input, mut export) in clashing {
        let old = export.name.clone();
        while taken.contains_key(&export.name.text) {
            export.name.text =
                names::qualified(joined.inputs[input].name, export.name.as_str()).into();
        }
        taken.insert(export.name.text.clone(), None);
        losses.push(Loss::ExportName { input, old, new: export.name.text.clone() });
        kept.push(export);
    }
    kept
}
