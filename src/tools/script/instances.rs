//! Instantiates a script's modules, as far as that is possible without running them.

use foldhash::{HashMap, HashSet};

use super::load::{Loaded, Modules};
use super::messages;
use crate::ast::{ExternKind, Import, ImportItem, Module};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::link::SuggestionBudget;
use crate::language::hosts::{StandardHost, is_printer};
use crate::semantics::link::{
    Exported, ImportError, InstanceId, InstanceItem, LinkError, ModuleIdx, Resolver,
};

/// Instances by the name that `register` gave them. `None` is an instance of a component or of a
/// module with errors, whose exports are not known.
pub(super) type Registered<'t> = HashMap<&'t str, Option<InstanceId>>;

pub(super) struct Instances<'t> {
    modules: &'t Modules<'t>,
    pub resolver: Resolver<'t>,
    /// The tables and memories that the code of some started instance can grow.
    grown: HashSet<InstanceItem>,
}

/// An instance whose imports have been resolved.
pub(super) struct Linked {
    pub instance: InstanceId,
    pub errors: Vec<Diagnostic>,
    /// Whether only an engine can tell if some import matches.
    pub is_in_doubt: bool,
}

/// Whether a module may import from the hosts of `wgc test`, which no script registers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hosts {
    Offered,
    Withheld,
}

impl<'t> Instances<'t> {
    pub fn new(modules: &'t Modules<'t>) -> Instances<'t> {
        let resolver = Resolver::new(modules.valid.iter().map(|loaded| &loaded.module).collect());
        Instances { modules, resolver, grown: HashSet::default() }
    }

    pub fn module(&self, instance: InstanceId) -> &'t Loaded<'t> {
        &self.modules.valid[instance.module.0]
    }

    /// Makes an instance, with imports from the `registered` ones.
    pub fn link(
        &mut self,
        module: ModuleIdx,
        registered: &Registered,
        hosts: Hosts,
        budget: &mut SuggestionBudget,
    ) -> Linked {
        let instance = self.resolver.add_instance(module);
        let mut linked = Linked { instance, errors: Vec::new(), is_in_doubt: false };
        let (importer, mut unregistered) = (self.module(instance), HashSet::default());
        for import in &importer.module.imports {
            let name = import.module.as_str();
            let Some(&Some(exporter)) = registered.get(name) else {
                if registered.contains_key(name)
                    || hosts == Hosts::Offered && self.is_hosted(&importer.module, import)
                {
                    linked.is_in_doubt = true;
                } else if unregistered.insert(name) {
                    let known = budget.admit(registered.keys().copied());
                    linked.errors.push(messages::unregistered(importer, import, known));
                }
                continue;
            };
            self.resolver.connect(instance, import, exporter);
            for item in &import.items {
                linked.errors.push(match self.resolver.resolve(module, item, exporter) {
                    Ok(_) => continue,
                    Err(ImportError::Mismatch(found, LinkError::Minimum([wanted, _])))
                        if self.may_have_grown_to(found, wanted) =>
                    {
                        linked.is_in_doubt = true;
                        continue;
                    }
                    Err(ImportError::Mismatch(found, error)) => {
                        let modules = [importer, self.module(found.instance)];
                        messages::import_mismatch(modules, name, item, found.export, &error)
                    }
                    Err(ImportError::UnknownExport) => messages::unknown_import(
                        [importer, self.module(exporter)],
                        name,
                        item,
                        budget,
                    ),
                });
            }
        }
        linked
    }

    fn is_hosted(&self, module: &Module, import: &Import) -> bool {
        let (name, Some(string_constants)) =
            (import.module.as_str(), self.modules.string_constants)
        else {
            return false;
        };
        let prints = |item: &ImportItem| {
            let func =
                module.funcs.get(item.index as usize).filter(|_| item.kind == ExternKind::Func);
            let signature = func.and_then(|func| module.signature(func.ty.as_ref()?));
            is_printer(item.name.as_str()) && signature.is_some_and(|it| it.results.is_empty())
        };
        StandardHost::named(name).is_some()
            || name == string_constants
            || import.items.iter().all(prints)
    }

    /// Records that the code of `instance` may run from now on.
    pub fn start(&mut self, instance: InstanceId) {
        for &(space, index) in &self.module(instance).grown_items {
            let item = InstanceItem { instance, space, index };
            self.grown.insert(self.resolver.origin(item).and_then(Exported::item).unwrap_or(item));
        }
    }

    fn may_have_grown_to(&self, found: Exported, size: u64) -> bool {
        let Some(item) = found.item().filter(|item| self.grown.contains(item)) else {
            return false;
        };
        let (module, index) = (&self.module(item.instance).module, item.index as usize);
        let limits = match found.export.kind {
            ExternKind::Table => module.tables[index].ty.map(|ty| ty.limits),
            _ => module.memories[index].ty.map(|ty| ty.limits),
        };
        limits.and_then(|limits| limits.max).is_none_or(|max| size <= max)
    }
}
