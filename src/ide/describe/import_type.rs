//! The type of one module's item, as another module must write it to import the item.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::TypeWriter;
use crate::ast::{Idx, RecGroup, TypeIdx, TypeUse, WriteTypes};
use crate::ide::document::Document;
use crate::ide::symbols::Symbol;
use crate::language::Space;
use crate::semantics::link::{ModuleIdx, TypeRegistry};
use crate::tools::format::{FormatOptions, format};

const IMPORTER: ModuleIdx = ModuleIdx(0);
const EXPORTER: ModuleIdx = ModuleIdx(1);

pub(in crate::ide) struct ImportType {
    /// What follows the name in `(func $name …)` or its kin.
    pub text: String,
    /// The type definitions that `text` needs and the importer lacks, in a valid order.
    pub definitions: Vec<String>,
}

/// Writes the types of one exporter's items for one importer.
pub(in crate::ide) struct ImportTypes<'d> {
    importer: &'d Document<'d>,
    exporter: &'d Document<'d>,
    registry: TypeRegistry,
}

impl<'d> ImportTypes<'d> {
    pub fn new(importer: &'d Document<'d>, exporter: &'d Document<'d>) -> ImportTypes<'d> {
        let registry = TypeRegistry::new(&[importer.module(), exporter.module()]);
        ImportTypes { importer, exporter, registry }
    }

    /// The type of an item of the exporter. New definitions will follow the importer's first
    /// `earlier` types. `None` if the item's type has an error.
    pub fn import_type(&self, item: Symbol, earlier: usize) -> Option<ImportType> {
        let types = &self.importer.module().types;
        let written = types.partition_point(|def| !def.is_implicit());
        let ty = self.write(item, written)?;
        // A definition cannot refer to a later one.
        if ty.definitions.is_empty() || earlier >= written {
            Some(ty)
        } else {
            self.write(item, earlier)
        }
    }

    fn write(&self, item: Symbol, usable: usize) -> Option<ImportType> {
        let Symbol::Item(space, index) = item else { return None };
        let (module, index) = (self.exporter.module(), index as usize);
        let mut copies = TypeCopies::none(self, usable);
        let text = match space {
            Space::Func => copies.type_use(module.funcs[index].ty.as_ref()?)?,
            Space::Tag => copies.type_use(module.tags[index].ty.as_ref()?)?,
            Space::Table => {
                module.tables[index].ty.map(|ty| copies.write(|it| it.table_type(ty)))?
            }
            Space::Memory => {
                module.memories[index].ty.map(|ty| copies.write(|it| it.memory_type(ty)))?
            }
            _ => module.globals.get(index)?.ty.map(|ty| copies.write(|it| it.global_type(ty)))?,
        };
        Some(ImportType { text, definitions: copies.definitions() })
    }

    /// One of the importer's first `usable` types that is equivalent to the exporter's `ty`, and if
    /// possible has its name.
    fn equivalent(&self, ty: TypeIdx, usable: usize) -> Option<TypeIdx> {
        let canonical = |module, ty| self.registry.types.canonical(self.registry.index(module, ty));
        let wanted = canonical(EXPORTER, ty);
        let name = self.exporter.module().types.get(ty.index())?.binding.id;
        let name = name.map(|id| id.spelling(self.exporter.text));
        let namesake = name.and_then(|name| self.importer.analysis().names.get(Space::Type, &name));
        let mut candidates = namesake.map(TypeIdx).into_iter().chain([wanted]);
        candidates.find(|&own| own.index() < usable && canonical(IMPORTER, own) == wanted)
    }
}

/// The exporter's types that must be defined in the importer too.
struct TypeCopies<'p, 'd> {
    modules: &'p ImportTypes<'d>,
    usable: usize,
    names: HashMap<TypeIdx, String>,
    taken: HashSet<String>,
    /// The first type of each group that has names, but no text yet.
    pending: BTreeSet<TypeIdx>,
}

impl<'p, 'd> TypeCopies<'p, 'd> {
    fn none(modules: &'p ImportTypes<'d>, usable: usize) -> Self {
        let (names, taken, pending) = Default::default();
        TypeCopies { modules, usable, names, taken, pending }
    }

    fn write(&mut self, content: impl FnOnce(&mut TypeWriter)) -> String {
        TypeWriter::write(self.modules.exporter, &mut |ty| self.name_of(ty), content)
    }

    /// An inline signature stands only for a final type that is alone in its group.
    fn type_use(&mut self, ty: &TypeUse) -> Option<String> {
        let (module, index) = (self.modules.exporter.module(), ty.index?);
        let (def, signature) = (module.types.get(index.index())?, module.signature(ty)?);
        let is_plain = def.is_final
            && def.supertypes.is_empty()
            && !def.shared
            && module.group_of(index).is_none_or(|group| group.len == 1);
        Some(match is_plain && (ty.written.is_none() || def.binding.id.is_none()) {
            true => self.write(|out| out.signature(signature)),
            false => self.write(|out| out.form("type", |out| out.type_ref(index))),
        })
    }

    fn name_of(&mut self, ty: TypeIdx) -> String {
        let ImportTypes { importer, exporter, .. } = *self.modules;
        if let Some(own) = self.modules.equivalent(ty, self.usable) {
            return importer.type_ref(own);
        }
        let group = exporter.module().group_of(ty).filter(|_| !self.names.contains_key(&ty));
        self.pending.extend(group.map(|group| group.first));
        for member in group.into_iter().flat_map(RecGroup::range).map(|it| TypeIdx(it as u32)) {
            let own = exporter.name(Symbol::of(member)).filter(|name| !name.starts_with("$\""));
            let stem = own.map_or_else(|| format!("$type{}", member.0), str::to_owned);
            let mut names =
                [stem.clone()].into_iter().chain((2..).map(|it| format!("{stem}.{it}")));
            let is_free = |name: &String| {
                importer.analysis().names.get(Space::Type, &name[1..]).is_none()
                    && self.taken.insert(name.clone())
            };
            let name = names.find(is_free).unwrap_or_default();
            self.names.insert(member, name);
        }
        self.names.get(&ty).cloned().unwrap_or_else(|| ty.0.to_string())
    }

    fn definitions(mut self) -> Vec<String> {
        let (module, mut groups) = (self.modules.exporter.module(), Vec::new());
        while let Some(group) = self.pending.pop_last().and_then(|first| module.group_of(first)) {
            let text = self.write(|out| {
                out.form_if(group.len > 1, "rec", |out| {
                    for (index, def) in
                        (group.first.0..).map(TypeIdx).zip(&module.types[group.range()])
                    {
                        out.form("type", |out| {
                            out.type_ref(index);
                            out.definition(index, def, def.sub_at.is_some());
                        });
                    }
                });
            });
            groups.push((group.first, format(&text, &FormatOptions::default()).unwrap_or(text)));
        }
        groups.sort();
        groups.into_iter().map(|(_, text)| text).collect()
    }
}
