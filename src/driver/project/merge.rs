//! One list from the diagnostics of every variant, and of every module that shares a part.

use foldhash::{HashMap, HashSet};

use super::check::Checked;
use super::{ModuleId, Project};
use crate::base::{FileId, MappedText, Offset, Span};
use crate::diagnostics::{Code, Diagnostic, Edit, Fix, conditional};
use crate::language::lex::{self, TokenKind};

/// A module, and the position of one of its variants.
type Reading = (ModuleId, usize);

/// Diagnostics without repeats, each with the places that it came from.
pub(super) struct Distinct<T> {
    pub list: Vec<(Diagnostic, Vec<T>)>,
    positions: HashMap<(Code, FileId, Span, String), usize>,
}

impl<T> Distinct<T> {
    pub fn new() -> Distinct<T> {
        Distinct { list: Vec::new(), positions: HashMap::default() }
    }

    pub fn add(&mut self, diagnostic: &Diagnostic, from: impl IntoIterator<Item = T>) {
        let key =
            (diagnostic.code, diagnostic.file(), diagnostic.span(), diagnostic.message.clone());
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.list.push((diagnostic.clone(), Vec::new()));
            self.list.len() - 1
        });
        self.list[position].1.extend(from);
    }
}

impl Project<'_> {
    /// The diagnostics of the modules `wanted`. `all` also has those that share a part with them.
    pub(super) fn merge(
        &self,
        all: &HashMap<ModuleId, Checked>,
        wanted: &[ModuleId],
    ) -> Vec<Diagnostic> {
        let mut distinct = Distinct::<Reading>::new();
        let mut offers: HashMap<&Edit, Vec<Reading>> = HashMap::default();
        for module in self.modules().filter(|module| all.contains_key(module)) {
            for (position, variant) in all[&module].variants.iter().enumerate() {
                for diagnostic in &variant.diagnostics {
                    distinct.add(diagnostic, [(module, position)]);
                    let certain = diagnostic.fixes.iter().filter(|fix| fix.certain);
                    for edit in certain.flat_map(|fix| &fix.edits) {
                        offers.entry(edit).or_default().push((module, position));
                    }
                }
            }
        }
        // Whether `readings`, which are in order, are all that have this place.
        let are_all = |readings: &[Reading], file: FileId, span: Span| {
            self.modules_of(file).iter().all(|module| {
                let mut variants = all[module].variants.iter().enumerate();
                variants.all(|(position, variant)| {
                    readings.binary_search(&(*module, position)).is_ok()
                        || variant.text.map.to_text(file, span.start).is_none()
                })
            })
        };
        let is_wanted = HashSet::from_iter(wanted);
        let mut merged: Vec<Diagnostic> =
            wanted.iter().flat_map(|module| all[module].errors.clone()).collect();
        let mut notes = HashMap::default();
        for (mut diagnostic, readings) in distinct.list {
            let is_about_unused =
                matches!(diagnostic.code, Code::UnusedFunc | Code::UnusedType | Code::UnusedLocal);
            let is_used_elsewhere =
                is_about_unused && !are_all(&readings, diagnostic.file(), diagnostic.span());
            if is_used_elsewhere || !readings.iter().any(|(module, _)| is_wanted.contains(module)) {
                continue;
            }
            // What repairs one reading of a text may break another.
            for fix in diagnostic.fixes.iter_mut().filter(|fix| fix.certain) {
                fix.certain =
                    fix.edits.iter().all(|edit| are_all(&offers[edit], edit.file, edit.span));
            }
            let key = (diagnostic.file(), readings);
            diagnostic.notes.extend_from_slice(notes.entry(key).or_insert_with_key(
                |(file, readings)| self.occurrence_notes(all, *file, readings),
            ));
            merged.push(diagnostic);
        }
        self.declare_functions(all, &mut merged);
        merged
    }

    /// Says in which modules and under which values a diagnostic occurs, unless that is in all.
    fn occurrence_notes(
        &self,
        all: &HashMap<ModuleId, Checked>,
        file: FileId,
        readings: &[Reading],
    ) -> Vec<String> {
        let by_module: Vec<&[Reading]> = readings.chunk_by(|a, b| a.0 == b.0).collect();
        let mut notes = Vec::new();
        for readings in &by_module {
            let module = readings[0].0;
            let Checked { combinations, variant_of, .. } = &all[&module];
            let occurs = variant_of
                .iter()
                .map(|&variant| readings.binary_search(&(module, variant)).is_ok());
            notes.extend(
                combinations.note(&Vec::from_iter(occurs)).filter(|note| !notes.contains(note)),
            );
        }
        if by_module.len() < self.modules_of(file).len() {
            let names = by_module.iter().map(|readings| self.module_name(readings[0].0));
            notes.push(conditional::only_in(&Vec::from_iter(names)));
        }
        notes
    }

    /// In conditional text, each variant would declare its functions for `ref.func` in all others
    /// too. This gives such errors one fix that suits every variant.
    fn declare_functions(&self, all: &HashMap<ModuleId, Checked>, diagnostics: &mut [Diagnostic]) {
        let mut by_module: HashMap<ModuleId, Vec<&mut Diagnostic>> = HashMap::default();
        for error in diagnostics.iter_mut().filter(|error| error.code == Code::UndeclaredFunc) {
            if let &[module] = self.modules_of(error.file()) {
                by_module.entry(module).or_default().push(error);
            }
        }
        for (module, mut errors) in by_module {
            let joined = all[&module].joined;
            if joined.conditionals.branches().next().is_none() {
                continue;
            }
            let MappedText { text, map } = &joined.text;
            let name = |error: &&mut Diagnostic| {
                function_name(text, map.to_text(error.file(), error.span().start)?)
            };
            let uses: Vec<Span> = errors.iter().filter_map(name).collect();
            let fix = conditional::declare_functions(text, &joined.conditionals, &uses);
            let edits = self.edits_in_files(map, &fix.edits).unwrap_or_default();
            let certain = edits.iter().all(|edit| self.modules_of(edit.file) == [module]);
            errors.iter_mut().for_each(|error| {
                error.fixes = vec![Fix { edits: edits.clone(), certain, ..fix.clone() }]
            });
        }
    }
}

/// The name or index in the `ref.func` that starts at or is around `at`.
fn function_name(text: &str, at: Offset) -> Option<Span> {
    let mut tokens = lex::tokens_from(text, at).take(3);
    Some(tokens.find(|token| matches!(token.kind, TokenKind::Id | TokenKind::Number))?.span)
}
