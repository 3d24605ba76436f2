//! Finds the export that an import names, and the instance that defines the exported item.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::matching::{LinkError, Matcher};
use super::registry::{ModuleIdx, TypeRegistry};
use super::trace::{ModulePair, Tracer};
use crate::ast::{Export, Import, ImportItem, Module};
use crate::language::Space;

/// A module together with the instances that it imports from. A script may make several of one
/// module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InstanceId {
    pub module: ModuleIdx,
    number: usize,
}

/// A function, table, memory, global or tag, by its index in an instance.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct InstanceItem {
    pub instance: InstanceId,
    pub space: Space,
    pub index: u32,
}

/// An export of an instance.
#[derive(Clone, Copy)]
pub(crate) struct Exported<'a> {
    pub instance: InstanceId,
    pub export: &'a Export,
}

impl Exported<'_> {
    /// `None` if the export names an item that its module lacks.
    pub fn item(self) -> Option<InstanceItem> {
        let (space, index) = (self.export.kind.space(), self.export.item.value?);
        Some(InstanceItem { instance: self.instance, space, index })
    }
}

pub(crate) enum ImportError<'a> {
    UnknownExport,
    /// The export is the last one on the way to the item's definition.
    Mismatch(Exported<'a>, LinkError),
}

/// Resolves the imports of a set of modules against each other's exports.
///
/// Make the instances with [`Resolver::add_instance`], and say where their imports come from with
/// [`Resolver::connect`]. An import that is not connected is the host's. Instances may import from
/// each other in cycles. The modules may have errors: what is in error matches anything.
pub(crate) struct Resolver<'a> {
    modules: Vec<&'a Module>,
    /// Each module's exports by name, made on first use.
    exports: Vec<OnceCell<HashMap<&'a str, &'a Export>>>,
    registry: TypeRegistry,
    instance_count: usize,
    /// The instance and the export name that each connected import refers to.
    sources: HashMap<InstanceItem, (InstanceId, &'a str)>,
    /// The answers of [`Resolver::origin`] so far.
    origins: HashMap<InstanceItem, Option<Exported<'a>>>,
    tracer: Tracer,
}

impl<'a> Resolver<'a> {
    pub fn new(modules: Vec<&'a Module>) -> Resolver<'a> {
        Resolver {
            exports: vec![OnceCell::new(); modules.len()],
            registry: TypeRegistry::new(&modules),
            modules,
            instance_count: 0,
            sources: HashMap::default(),
            origins: HashMap::default(),
            tracer: Tracer::default(),
        }
    }

    pub fn registry(&self) -> &TypeRegistry {
        &self.registry
    }

    pub fn add_instance(&mut self, module: ModuleIdx) -> InstanceId {
        self.instance_count += 1;
        InstanceId { module, number: self.instance_count }
    }

    /// Records that the items of `import` come from `exporter`. Connect all of an instance's
    /// imports before anything is resolved against that instance.
    pub fn connect(&mut self, importer: InstanceId, import: &'a Import, exporter: InstanceId) {
        for item in &import.items {
            let key =
                InstanceItem { instance: importer, space: item.kind.space(), index: item.index };
            self.sources.insert(key, (exporter, item.name.as_str()));
        }
    }

    /// If the module has two exports of this name, the first counts.
    pub fn export(&self, instance: InstanceId, name: &str) -> Option<Exported<'a>> {
        let by_name = self.exports[instance.module.0].get_or_init(|| {
            let exports = self.modules[instance.module.0].exports.iter();
            exports.rev().map(|export| (export.name.as_str(), export)).collect()
        });
        Some(Exported { instance, export: by_name.get(name)? })
    }

    /// Looks up an import of `importer` among the exports of `exporter`, follows re-exports to the
    /// item's definition, and checks that the item has the import's type.
    pub fn resolve(
        &mut self,
        importer: ModuleIdx,
        import: &ImportItem,
        exporter: InstanceId,
    ) -> Result<Exported<'a>, ImportError<'a>> {
        let named =
            self.export(exporter, import.name.as_str()).ok_or(ImportError::UnknownExport)?;
        let found = named.item().and_then(|item| self.origin(item)).unwrap_or(named);
        let indices = [importer, found.instance.module];
        let modules = indices.map(|module| self.modules[module.0]);
        let pair = ModulePair { indices, modules, registry: &self.registry };
        match (Matcher { pair, tracer: &mut self.tracer }).check(import, found.export) {
            Ok(()) => Ok(found),
            Err(error) => Err(ImportError::Mismatch(found, error)),
        }
    }

    /// Follows an imported item through re-exports, and gives the last export on the way. That
    /// export's item is a definition, an import that leads to no export, or part of a cycle of
    /// re-exports. Gives `None` if `item` itself is one of those three.
    pub fn origin(&mut self, item: InstanceItem) -> Option<Exported<'a>> {
        // Each imported item on the way, with the export that it names.
        let mut chain: Vec<(InstanceItem, Exported)> = Vec::new();
        let mut next = Some(item);
        while let Some(item) = next
            && !self.origins.contains_key(&item)
            && let Some(source) = self.source(item)
        {
            // This entry stops the walk if it comes back here.
            self.origins.insert(item, None);
            chain.push((item, source));
            next = source.item();
        }
        if let Some(cycle) = chain.iter().position(|&(item, _)| Some(item) == next) {
            chain.truncate(cycle);
        }
        let further = next.and_then(|item| *self.origins.get(&item)?);
        let origin = further.or(chain.last().map(|&(_, source)| source));
        self.origins.extend(chain.iter().map(|&(item, _)| (item, origin)));
        origin
    }

    /// The export that an imported item names, if there is one of the item's kind.
    fn source(&self, item: InstanceItem) -> Option<Exported<'a>> {
        let &(exporter, name) = self.sources.get(&item)?;
        self.export(exporter, name).filter(|found| found.export.kind.space() == item.space)
    }
}
