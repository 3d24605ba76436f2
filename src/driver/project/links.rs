//! Holds a module's imports against the exports of the other modules, variant by variant.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::check::{Checked, Variant};
use super::combinations::Combinations;
use super::merge::Distinct;
use super::{ModuleId, Project};
use crate::ast::{Export, Import, ImportItem, Module, TypeIdx};
use crate::base::SourceMap;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::link::{self as words, IMPORTER, Side};
use crate::semantics::link::{self, Link, LinkError, Pair};

/// The most imports from one module for which the nearest export is looked for.
const MAX_SUGGESTIONS: usize = 100;

/// A variant that has an interface.
#[derive(Clone, Copy)]
struct Interface<'a> {
    id: ModuleId,
    side: Side<'a>,
    map: &'a SourceMap,
    exports: &'a HashMap<String, Export>,
    may_lack_exports: bool,
}

impl<'a> Interface<'a> {
    /// Each item that it imports, with its import.
    fn imports(self) -> impl Iterator<Item = (&'a Import, ImportItem)> {
        let imports = self.side.module.imports.iter();
        imports.flat_map(|import| import.items.iter().map(move |item| (import, item.clone())))
    }
}

/// Imports that fail for one reason.
struct Failure<'a> {
    exporter: Interface<'a>,
    export: &'a Export,
    error: LinkError,
    imports: Vec<ImportItem>,
}

impl Project<'_> {
    /// The modules that any variant of `module` imports from.
    pub(super) fn exporters(&self, module: ModuleId, checked: &Checked) -> Vec<ModuleId> {
        let interfaces =
            checked.variants.iter().filter_map(|variant| self.interface(module, variant));
        let exporters = interfaces.flat_map(|interface| {
            interface
                .side
                .module
                .imports
                .iter()
                .filter_map(move |import| self.exporter_of(interface, import))
        });
        let mut exporters: Vec<ModuleId> = exporters.collect();
        exporters.sort_unstable();
        exporters.dedup();
        exporters
    }

    /// `all` has `module` and every module that it depends on.
    pub(super) fn link_errors(
        &self,
        module: ModuleId,
        all: &HashMap<ModuleId, Checked>,
    ) -> Vec<Diagnostic> {
        let importer = &all[&module];
        // What each variant imports from each module.
        let mut imports: HashMap<(usize, ModuleId), Vec<ImportItem>> = HashMap::default();
        for (position, variant) in importer.variants.iter().enumerate() {
            let Some(interface) = self.interface(module, variant) else { continue };
            for (import, item) in interface.imports() {
                if let Some(exporter) = self.exporter_of(interface, import) {
                    imports.entry((position, exporter)).or_default().push(item);
                }
            }
        }
        let mut errors = Vec::new();
        for other in
            self.exporters(module, importer).into_iter().filter(|it| !all[it].variants.is_empty())
        {
            let exporter = &all[&other];
            let items_of = |position| imports.get(&(position, other));
            let mut importing = (0..importer.variants.len())
                .filter_map(|it| Some((&importer.variants[it].text, items_of(it)?)));
            let Some((text, items)) = importing.next() else { continue };
            let tested = importer.combinations.tested().chain(exporter.combinations.tested());
            let both =
                match Combinations::new(self.variables(), tested, items[0].name.span(&text.text)) {
                    Ok(both) => both,
                    Err(error) => {
                        errors.extend(self.moved_to_files(text, vec![*error]));
                        continue;
                    }
                };
            let mut pairs: BTreeMap<Pair<usize>, Vec<usize>> = BTreeMap::new();
            for combination in 0..both.count {
                let pair = [importer, exporter]
                    .map(|it| it.variant_of[both.narrow(combination, &it.combinations)]);
                pairs.entry(pair).or_default().push(combination);
            }
            let mut distinct = Distinct::new();
            for ([own, theirs], combinations) in pairs {
                let sides = self
                    .interface(module, &importer.variants[own])
                    .zip(self.interface(other, &exporter.variants[theirs]));
                let Some(((importer, exporter), items)) = sides.zip(items_of(own)) else {
                    continue;
                };
                for error in self.check_imports(importer, items, exporter, all) {
                    distinct.add(&error, combinations.iter().copied());
                }
            }
            for (error, combinations) in distinct.list {
                let mut occurs = vec![false; both.count];
                combinations.into_iter().for_each(|combination| occurs[combination] = true);
                errors.push(error.notes_from(both.note(&occurs)));
            }
        }
        errors
    }

    fn check_imports<'a>(
        &'a self,
        importer: Interface<'a>,
        items: &[ImportItem],
        exporter: Interface<'a>,
        all: &'a HashMap<ModuleId, Checked>,
    ) -> Vec<Diagnostic> {
        let (mut errors, mut failures) = (Vec::new(), Vec::<Failure>::new());
        let mut links = HashMap::default();
        let mut by_cause: HashMap<(ModuleId, Pair<TypeIdx>), usize> = HashMap::default();
        for item in items {
            let Some(export) = exporter.exports.get(item.name.as_str()) else {
                if !exporter.may_lack_exports {
                    let names =
                        exporter.exports.iter().take_while(|_| errors.len() < MAX_SUGGESTIONS);
                    let error = words::unknown_export(
                        [importer.side, exporter.side],
                        item.clone(),
                        names.map(|(name, export)| (&**name, export)),
                    );
                    errors.push(self.placed(error, importer, exporter));
                }
                continue;
            };
            let (exporter, export) = self.origin(exporter, export, all);
            let link = links
                .entry(exporter.id)
                .or_insert_with(|| Link::new(importer.side.module, exporter.side.module));
            let Some(Err(error)) =
                export.item.value.map(|index| link.check(item.clone(), export.kind, index))
            else {
                continue;
            };
            let position = match &error {
                LinkError::Definition(difference) => {
                    *by_cause.entry((exporter.id, difference.types)).or_insert(failures.len())
                }
                _ => failures.len(),
            };
            match failures.get_mut(position) {
                Some(failure) => failure.imports.push(item.clone()),
                None => {
                    failures.push(Failure { exporter, export, error, imports: vec![item.clone()] })
                }
            }
        }
        for Failure { exporter, export, error, imports } in failures {
            let error = words::mismatch(
                [importer.side, exporter.side],
                imports[0].clone(),
                export,
                &error,
                &imports[1..],
            );
            errors.push(self.placed(error, importer, exporter));
        }
        errors
    }

    /// Follows an export of an imported item to the module that defines the item. It stops before
    /// the host, and before a module whose text depends on variables.
    fn origin<'a>(
        &'a self,
        mut exporter: Interface<'a>,
        mut export: &'a Export,
        all: &'a HashMap<ModuleId, Checked>,
    ) -> (Interface<'a>, &'a Export) {
        let mut seen = HashSet::default();
        let mut next = |from: Interface<'a>, export: &Export| {
            let index = export.item.value?;
            from.side
                .module
                .head(export.kind.space(), index as usize)
                .filter(|head| head.imported)?;
            let (import, item) =
                from.imports().find(|(_, it)| it.kind == export.kind && it.index == index)?;
            let module = self.exporter_of(from, import).filter(|&module| seen.insert(module))?;
            let [variant] = &all.get(&module)?.variants[..] else { return None };
            let next = self.interface(module, variant)?;
            let found = next.exports.get(item.name.as_str())?;
            (found.kind == export.kind).then_some((next, found))
        };
        while let Some(further) = next(exporter, export) {
            (exporter, export) = further;
        }
        (exporter, export)
    }

    fn interface<'a>(&'a self, id: ModuleId, variant: &'a Variant) -> Option<Interface<'a>> {
        let module: &Module = variant.interface.as_ref()?;
        let side = Side { name: self.module_name(id), text: &variant.text.text, module };
        Some(Interface {
            id,
            side,
            map: &variant.text.map,
            exports: variant.exports.get_or_init(|| {
                link::exports(module)
                    .into_iter()
                    .map(|(name, export)| (name.into(), export.clone()))
                    .collect()
            }),
            may_lack_exports: variant.may_lack_exports,
        })
    }

    fn exporter_of(&self, importer: Interface, import: &Import) -> Option<ModuleId> {
        self.exporter(importer.id, import.module.as_str())
    }

    fn placed(
        &self,
        mut error: Diagnostic,
        importer: Interface,
        exporter: Interface,
    ) -> Diagnostic {
        self.move_to_files(
            &mut error,
            |text| if text == IMPORTER { importer.map } else { exporter.map },
        );
        error
    }
}
