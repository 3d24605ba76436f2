//! Checks each module's imports against the exports of the modules that they name.
//!
//! [`Resolver`] resolves one import. This file decides which variants of two modules can meet,
//! merges the errors of those pairs, and places the errors in their files.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::check::{Checked, Variant};
use super::combinations::Combinations;
use super::merge::Distinct;
use super::{ModuleId, Project};
use crate::ast::{Import, ImportItem, Module, TypeIdx};
use crate::base::{CompactSort, Span};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::link::{self as words, IMPORTER, Side, SuggestionBudget};
use crate::semantics::difference::Pair;
use crate::semantics::link::{Exported, ImportError, InstanceId, LinkError, ModuleIdx, Resolver};
use crate::syntax::conditional::Variables;

impl Project<'_> {
    /// The modules that any variant of `module` imports from.
    pub(super) fn exporters(&self, module: ModuleId, checked: &Checked) -> Vec<ModuleId> {
        let imports = checked.variants.iter().flat_map(|variant| self.imports(module, variant));
        let mut exporters: Vec<ModuleId> = imports.map(|(_, exporter)| exporter).collect();
        exporters.compact_sort();
        exporters.dedup();
        exporters
    }

    /// The errors in the imports of `importers`. `all` has those modules and every module that they
    /// import from, directly or not.
    ///
    /// `None` if an error must quote a variant that was decoded, and so has no text.
    pub(super) fn link_errors(
        &self,
        importers: &[ModuleId],
        all: &HashMap<ModuleId, Checked>,
    ) -> Option<Vec<Diagnostic>> {
        let mut links = LinkChecker::new(self, importers, all);
        let errors = importers.iter().flat_map(|&module| links.check_module(module)).collect();
        (!links.lacks_text).then_some(errors)
    }

    /// A variant's imports from other modules of the project, each with that module.
    fn imports<'a>(
        &self,
        module: ModuleId,
        variant: &'a Variant,
    ) -> impl Iterator<Item = (&'a Import, ModuleId)> {
        let imports = variant.interface.iter().flat_map(|interface| &interface.imports);
        imports.filter_map(move |it| Some((it, self.exporter(module, it.module.as_str())?)))
    }
}

/// Each variant that takes part in a link is one module, with one instance, of the resolver.
struct LinkChecker<'a> {
    project: &'a Project<'a>,
    all: &'a HashMap<ModuleId, Checked<'a>>,
    resolver: Resolver<'a>,
    /// By [`ModuleIdx`].
    variants: Vec<LinkedVariant<'a>>,
    /// By a module and the position of its variant. A component has no instance.
    instances: HashMap<(ModuleId, usize), InstanceId>,
    budget: SuggestionBudget,
    /// Whether an error was left out because one of its modules has no text.
    lacks_text: bool,
}

#[derive(Clone, Copy)]
struct LinkedVariant<'a> {
    id: ModuleId,
    position: usize,
    variant: &'a Variant<'a>,
    interface: &'a Module,
}

/// Imports that fail for one reason.
struct FailedImports<'a> {
    found: Exported<'a>,
    error: LinkError,
    imports: Vec<&'a ImportItem>,
}

impl<'a> LinkChecker<'a> {
    fn new(
        project: &'a Project<'a>,
        importers: &[ModuleId],
        all: &'a HashMap<ModuleId, Checked<'a>>,
    ) -> LinkChecker<'a> {
        let variants = linked_variants(project, importers, all);
        let mut resolver = Resolver::new(variants.iter().map(|it| it.interface).collect());
        let instances: HashMap<_, _> = (variants.iter().enumerate())
            .map(|(index, it)| ((it.id, it.position), resolver.add_instance(ModuleIdx(index))))
            .collect();
        for &LinkedVariant { id, position, variant, .. } in &variants {
            for (import, exporter) in project.imports(id, variant) {
                // A re-export is not followed into a module whose text depends on variables.
                if let Some(&source) = instances.get(&(exporter, 0))
                    && all[&exporter].variant_of.iter().all(|&it| it == Some(0))
                {
                    resolver.connect(instances[&(id, position)], import, source);
                }
            }
        }
        LinkChecker {
            project,
            all,
            resolver,
            variants,
            instances,
            budget: Default::default(),
            lacks_text: false,
        }
    }

    fn check_module(&mut self, module: ModuleId) -> Vec<Diagnostic> {
        let mut by_exporter: BTreeMap<ModuleId, BTreeMap<usize, Vec<_>>> = BTreeMap::new();
        for (position, variant) in self.all[&module].variants.iter().enumerate() {
            for (import, exporter) in self.project.imports(module, variant) {
                for item in &import.items {
                    by_exporter
                        .entry(exporter)
                        .or_default()
                        .entry(position)
                        .or_default()
                        .push(item);
                }
            }
        }
        by_exporter.retain(|exporter, _| !self.all[exporter].variants.is_empty());
        let check = |(&exporter, imports)| self.check_pair([module, exporter], imports);
        by_exporter.iter().flat_map(check).collect()
    }

    /// Checks an importer against an exporter under every combination of the values that either
    /// tests. `imports` has the items that each variant of the importer imports, by its position.
    fn check_pair(
        &mut self,
        modules: Pair<ModuleId>,
        imports: &BTreeMap<usize, Vec<&'a ImportItem>>,
    ) -> Vec<Diagnostic> {
        let checked @ [importer, exporter] = modules.map(|module| &self.all[&module]);
        let Some((&first, items)) = imports.first_key_value() else { return Vec::new() };
        let Variant { text, is_decoded, .. } = &importer.variants[first];
        let first_import = if *is_decoded { Span::at(0) } else { items[0].name.span(&text.text) };
        // A variable that one module defines with values of its own varies apart from the other's.
        let mut tested = Variables::default();
        for variable in importer.combinations.tested().chain(exporter.combinations.tested()) {
            if !tested.0.contains(variable) {
                tested.0.push(variable.clone());
            }
        }
        tested.0.compact_sort_by_key(|it| self.project.variables_of(modules[0]).find(&it.name));
        let both = match Combinations::new(&tested, 0..tested.0.len(), first_import) {
            Ok(both) => both,
            Err(error) => return self.project.moved_to_files(text, vec![*error]),
        };
        // The combinations under which each two variants meet.
        let mut meetings: BTreeMap<Pair<usize>, Vec<usize>> = BTreeMap::new();
        for combination in 0..both.count {
            // Where the exporter is excluded, the host provides the import.
            if let [Some(importer), Some(exporter)] =
                checked.map(|it| it.variant_of[both.narrow(combination, &it.combinations)])
            {
                meetings.entry([importer, exporter]).or_default().push(combination);
            }
        }
        let mut distinct = Distinct::new();
        for (variants, combinations) in meetings {
            let instances = [0, 1].map(|side| self.instances.get(&(modules[side], variants[side])));
            if let ([Some(&importer), Some(&exporter)], Some(items)) =
                (instances, imports.get(&variants[0]))
            {
                for error in self.check_imports(importer, items, exporter) {
                    distinct.add(&error, combinations.iter().copied());
                }
            }
        }
        let with_note = |(error, combinations): (Diagnostic, Vec<usize>)| {
            let mut occurs = vec![false; both.count];
            combinations.into_iter().for_each(|combination| occurs[combination] = true);
            error.notes_from(both.note(&occurs))
        };
        distinct.list.into_iter().map(with_note).collect()
    }

    /// Imports that fail because of the same two type definitions get one error.
    fn check_imports(
        &mut self,
        importer: InstanceId,
        items: &[&'a ImportItem],
        exporter: InstanceId,
    ) -> Vec<Diagnostic> {
        let (mut errors, mut failures) = (Vec::new(), Vec::<FailedImports>::new());
        let mut by_cause: HashMap<(InstanceId, Pair<TypeIdx>), usize> = HashMap::default();
        for &item in items {
            match self.resolver.resolve(importer.module, item, exporter) {
                Ok(_) => {}
                Err(ImportError::UnknownExport) if self.variant(exporter).may_lack_exports => {}
                Err(ImportError::UnknownExport) => {
                    let Some(sides) = self.sides([importer, exporter]) else { continue };
                    let error = words::unknown_export(sides, item, &mut self.budget);
                    errors.push(self.placed(error, [importer, exporter]));
                }
                Err(ImportError::Mismatch(found, error)) => {
                    let position = match &error {
                        LinkError::Definition(trace) => *by_cause
                            .entry((found.instance, trace.end.types))
                            .or_insert(failures.len()),
                        _ => failures.len(),
                    };
                    match failures.get_mut(position) {
                        Some(failure) => failure.imports.push(item),
                        None => failures.push(FailedImports { found, error, imports: vec![item] }),
                    }
                }
            }
        }
        for FailedImports { found, error, imports } in failures {
            let instances = [importer, found.instance];
            let Some(sides) = self.sides(instances) else { continue };
            let error = words::mismatch(sides, imports[0], found.export, &error, &imports[1..]);
            errors.push(self.placed(error, instances));
        }
        errors
    }

    fn variant(&self, instance: InstanceId) -> &'a Variant<'a> {
        self.variants[instance.module.0].variant
    }

    /// `None` if either has no text to quote.
    fn sides(&mut self, instances: Pair<InstanceId>) -> Option<Pair<Side<'a>>> {
        self.lacks_text |= instances.iter().any(|&instance| self.variant(instance).is_decoded);
        let sides = instances.map(|instance| {
            let LinkedVariant { id, variant, interface, .. } = self.variants[instance.module.0];
            Side { name: self.project.module_name(id), text: &variant.text.text, module: interface }
        });
        (!self.lacks_text).then_some(sides)
    }

    /// Moves an error about an importer and an exporter to their files.
    fn placed(&self, mut error: Diagnostic, instances: Pair<InstanceId>) -> Diagnostic {
        let [importer, exporter] = instances.map(|instance| &self.variant(instance).text.map);
        self.project
            .move_to_files(&mut error, |text| if text == IMPORTER { importer } else { exporter });
        error
    }
}

/// The variants of the `importers` that import from the project, and of every module that those
/// import from, directly or not.
fn linked_variants<'a>(
    project: &Project,
    importers: &[ModuleId],
    all: &'a HashMap<ModuleId, Checked<'a>>,
) -> Vec<LinkedVariant<'a>> {
    let exporters = |id: ModuleId| project.exporters(id, &all[&id]);
    let mut pending =
        Vec::from_iter(importers.iter().copied().filter(|&id| !exporters(id).is_empty()));
    let (mut seen, mut variants) = (HashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(exporters(id));
            variants.extend(all[&id].variants.iter().enumerate().filter_map(
                |(position, variant)| {
                    Some(LinkedVariant {
                        id,
                        position,
                        variant,
                        interface: variant.interface.as_ref()?,
                    })
                },
            ));
        }
    }
    variants
}
