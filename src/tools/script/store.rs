//! The instances of a script, and where each of their items was defined.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::load::Loaded;
use super::messages;
use crate::ast::{Export, ExternKind, ImportItem};
use crate::diagnostics::Diagnostic;
use crate::language::Space;
use crate::semantics::link::{Link, LinkError};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct InstanceId(usize);

/// By the name that each is registered under. `None` for one of which nothing is known.
pub(super) type Registry<'t> = HashMap<&'t str, Option<InstanceId>>;

#[derive(Default)]
pub(super) struct Store<'t> {
    instances: Vec<Instance<'t>>,
    /// The tables and memories that some code may have grown.
    grown: HashSet<(InstanceId, Space, u32)>,
}

pub(super) struct Instance<'t> {
    loaded: Rc<Loaded<'t>>,
    /// For each import, the export of the instance that defines the item.
    origins: HashMap<(Space, u32), (InstanceId, Export)>,
}

/// A module whose imports have been looked up.
pub(super) struct Linked<'t> {
    pub instance: Instance<'t>,
    pub errors: Vec<Diagnostic>,
    /// Whether only an engine can tell if some import matches.
    pub is_in_doubt: bool,
}

impl<'t> Store<'t> {
    pub fn module(&self, instance: InstanceId) -> &Rc<Loaded<'t>> {
        &self.instances[instance.0].loaded
    }

    pub fn link(&self, loaded: &Rc<Loaded<'t>>, registry: &Registry) -> Linked<'t> {
        let instance = Instance { loaded: loaded.clone(), origins: HashMap::default() };
        let mut linked = Linked { instance, errors: Vec::new(), is_in_doubt: false };
        let (mut links, mut unknown) = (HashMap::default(), HashSet::default());
        for import in &loaded.module.imports {
            let name = import.module.as_str();
            match registry.get(&*name) {
                Some(&Some(exporter)) => {
                    for item in &import.items {
                        self.link_item(loaded, item, (&name, exporter), &mut links, &mut linked);
                    }
                }
                Some(None) => linked.is_in_doubt = true,
                None if unknown.insert(name) => {
                    let span = loaded.embedding.span(import.module.span(&loaded.text));
                    linked.errors.push(messages::unregistered(
                        &name,
                        span,
                        registry.keys().copied(),
                    ));
                }
                None => {}
            }
        }
        linked
    }

    fn link_item<'a>(
        &'a self,
        importer: &'a Loaded,
        item: &ImportItem,
        (name, exporter): (&str, InstanceId),
        links: &mut HashMap<InstanceId, Link<'a>>,
        linked: &mut Linked,
    ) {
        let Some(export) = self.module(exporter).exports.get(item.name.as_str()) else {
            return linked.errors.push(messages::unknown_import(
                importer,
                item.clone(),
                name,
                self.module(exporter),
            ));
        };
        let (origin, export) = self.origin(exporter, export.clone());
        linked.instance.origins.insert((item.kind.space(), item.index), (origin, export.clone()));
        let (exporter, index) = (self.module(origin), export.item.value.unwrap_or_default());
        let link =
            links.entry(origin).or_insert_with(|| Link::new(&importer.module, &exporter.module));
        match link.check(item.clone(), export.kind, index) {
            Ok(()) => {}
            Err(LinkError::Minimum([wanted, _]))
                if self.grown.contains(&(origin, export.kind.space(), index))
                    && maximum(exporter, export.kind, index).is_none_or(|max| wanted <= max) =>
            {
                linked.is_in_doubt = true;
            }
            Err(error) => {
                linked.errors.push(messages::import_mismatch(
                    importer,
                    item.clone(),
                    (name, exporter),
                    &export,
                    &error,
                ));
            }
        }
    }

    fn origin(&self, instance: InstanceId, export: Export) -> (InstanceId, Export) {
        let item = (export.kind.space(), export.item.value.unwrap_or_default());
        self.instances[instance.0].origins.get(&item).cloned().unwrap_or((instance, export))
    }

    pub fn add(&mut self, instance: Instance<'t>) -> InstanceId {
        let id = InstanceId(self.instances.len());
        for (kind, index) in instance.loaded.grown_items() {
            self.grown.insert(match instance.origins.get(&(kind.space(), index)) {
                Some((origin, export)) => {
                    (*origin, kind.space(), export.item.value.unwrap_or_default())
                }
                None => (id, kind.space(), index),
            });
        }
        self.instances.push(instance);
        id
    }
}

fn maximum(exporter: &Loaded, kind: ExternKind, index: u32) -> Option<u64> {
    match kind {
        ExternKind::Table => exporter.module.tables[index as usize].ty?.limits.max,
        _ => exporter.module.memories[index as usize].ty?.limits.max,
    }
}
