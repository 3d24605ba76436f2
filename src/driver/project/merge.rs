//! Makes one list from the diagnostics of every variant, and of every module that shares a part.
//!
//! Two diagnostics are the same if their [`Identity`] is, which comes from their findings. The
//! merged diagnostic has the first variant's words, and a repair that all variants agree on.

use foldhash::{HashMap, HashSet};

use super::check::{Checked, Links, Outcome, Variant, VariantRepair};
use super::repairs::{Agreement, Offer, Reading};
use super::{ModuleId, Project};
use crate::base::FileId;
use crate::diagnostics::{Diagnostic, Fix, Identity, conditional};
use crate::driver::Options;

/// How many errors of a module carry its one `elem declare` fix. Each holds a copy of the fix, so
/// without a limit the memory would grow with the square of their number.
const MAX_DECLARING: usize = 100;

/// `asm` builds each module by itself. If each of many modules checked all that share a part with
/// it, the time would grow with the square of their number. Beyond this many, no fix is certain.
const MAX_SHARERS_FOR_ASM: usize = 16;

/// Diagnostics without repeats, each with the variants or combinations that have it.
pub(super) struct Distinct<T> {
    pub list: Vec<(Diagnostic, Vec<T>)>,
    positions: HashMap<(Identity, usize), usize>,
}

impl<T> Distinct<T> {
    pub fn new() -> Distinct<T> {
        Distinct { list: Vec::new(), positions: HashMap::default() }
    }

    pub fn add(&mut self, diagnostic: &Diagnostic, from: impl IntoIterator<Item = T>) {
        self.add_nth(diagnostic, 0, from);
    }

    /// Adds a diagnostic whose variant has `earlier` others with the same identity, which stay
    /// apart from it. Returns its position in the list.
    fn add_nth(
        &mut self,
        diagnostic: &Diagnostic,
        earlier: usize,
        from: impl IntoIterator<Item = T>,
    ) -> usize {
        let position =
            *self.positions.entry((diagnostic.identity(), earlier)).or_insert_with(|| {
                self.list.push((diagnostic.clone(), Vec::new()));
                self.list.len() - 1
            });
        self.list[position].1.extend(from);
        position
    }
}

/// The diagnostics of some variants, each with the repairs that those variants offer for it.
struct Gathered<'c> {
    /// With the listed variants that have each.
    distinct: Distinct<Reading>,
    offers: Vec<Vec<Offer<'c>>>,
    /// The diagnostics that carry each module's `elem declare` fix.
    declaring: HashMap<ModuleId, Vec<usize>>,
}

impl<'c> Gathered<'c> {
    fn add(&mut self, reading: Reading, checked: &'c Checked, variant: &'c Variant) {
        let (module, number) = reading;
        let mut counts: HashMap<Identity, usize> = HashMap::default();
        for (diagnostic, repair) in &variant.diagnostics {
            let earlier =
                *counts.entry(diagnostic.identity()).and_modify(|it| *it += 1).or_default();
            let listed = (number < checked.variants.len()).then_some(reading);
            if listed.is_none() && *repair == VariantRepair::None {
                continue;
            }
            let position = self.distinct.add_nth(diagnostic, earlier, listed);
            self.offers.resize_with(self.distinct.list.len(), Vec::new);
            let (variants, fix) = match repair {
                VariantRepair::None => continue,
                VariantRepair::Certain | VariantRepair::Uneditable => {
                    (number..number + 1, diagnostic.certain_fix())
                }
                VariantRepair::Declare(_) => {
                    let declaring = self.declaring.entry(module).or_default();
                    if declaring.len() == MAX_DECLARING || declaring.contains(&position) {
                        continue;
                    }
                    declaring.push(position);
                    (0..checked.all_variants().count(), checked.declaration.as_ref())
                }
            };
            self.offers[position].push(Offer { module, variants, fix });
        }
    }
}

impl Project<'_> {
    /// The diagnostics of the modules `wanted`. `all` also has those that share a part with them.
    pub(super) fn merge(&self, all: &HashMap<ModuleId, Checked>, wanted: &[ModuleId]) -> Outcome {
        let Gathered { distinct, offers, .. } = self.gather(all);
        let is_wanted = HashSet::from_iter(wanted);
        let mut outcome = Outcome {
            diagnostics: wanted.iter().flat_map(|module| all[module].errors.clone()).collect(),
            variants: wanted.iter().map(|module| all[module].variants.len()).sum(),
            excluded: wanted.iter().copied().filter(|module| all[module].is_excluded()).collect(),
            ..Outcome::default()
        };
        let (mut agreement, mut notes) = (Agreement::new(self, all, &offers), HashMap::default());
        for (position, (mut diagnostic, readings)) in distinct.list.into_iter().enumerate() {
            let is_listed = readings.iter().any(|(module, _)| is_wanted.contains(module));
            let is_repaired = offers[position].iter().any(|it| is_wanted.contains(&it.module));
            if !is_listed && !is_repaired || self.is_used_elsewhere(all, &diagnostic, &readings) {
                continue;
            }
            let own_fix = diagnostic.fixes.iter().position(|fix| fix.certain);
            diagnostic.fixes.iter_mut().for_each(|fix| fix.certain = false);
            match (agreement.repair(position), own_fix) {
                (Some(Ok(fix)), Some(own_fix)) => diagnostic.fixes[own_fix] = fix,
                (Some(Ok(fix)), None) => diagnostic.fixes.insert(0, fix),
                (Some(Err(objection)), _) if is_listed => {
                    let fix = offers[position].iter().find_map(|offer| offer.fix);
                    outcome.refusals.push(conditional::refusal(&diagnostic, fix, &objection));
                    if diagnostic.fixes.is_empty() {
                        diagnostic
                            .fixes
                            .extend(fix.map(|fix| Fix { certain: false, ..fix.clone() }));
                    }
                }
                _ => {}
            }
            if is_listed {
                let key = (diagnostic.file(), readings);
                diagnostic.notes.extend_from_slice(notes.entry(key).or_insert_with_key(
                    |(file, readings)| self.occurrence_notes(all, *file, readings),
                ));
                outcome.diagnostics.push(diagnostic);
            } else if diagnostic.certain_fix().is_some() {
                outcome.unlisted.push(diagnostic);
            }
        }
        outcome
    }

    /// Takes the listed variants of all modules first, so that a merged diagnostic has their words.
    fn gather<'c>(&self, all: &'c HashMap<ModuleId, Checked>) -> Gathered<'c> {
        let mut gathered = Gathered {
            distinct: Distinct::new(),
            offers: Vec::new(),
            declaring: HashMap::default(),
        };
        for takes_listed in [true, false] {
            for (module, checked) in self.modules().filter_map(|it| Some((it, all.get(&it)?))) {
                for (number, variant) in checked.all_variants().enumerate() {
                    if takes_listed == (number < checked.variants.len()) {
                        gathered.add((module, number), checked, variant);
                    }
                }
            }
        }
        gathered
    }

    /// Whether `diagnostic` calls an item unused, and some listed variant has the item and no such
    /// warning. `readings` are the variants that have the warning, in order.
    fn is_used_elsewhere(
        &self,
        all: &HashMap<ModuleId, Checked>,
        diagnostic: &Diagnostic,
        readings: &[Reading],
    ) -> bool {
        let (file, at) = (diagnostic.file(), diagnostic.span().start);
        diagnostic.code.is_unused()
            && self.modules_of(file).iter().any(|module| {
                all[module].variants.iter().enumerate().any(|(position, variant)| {
                    readings.binary_search(&(*module, position)).is_err()
                        && variant.text.map.to_text(file, at).is_some()
                })
            })
    }

    /// Gives the errors of one variant of `module` the fixes that `check` gives them, which are
    /// certain only if they suit every module and arm.
    pub(super) fn take_agreed_fixes(
        &self,
        module: ModuleId,
        options: &Options,
        errors: &mut [Diagnostic],
    ) {
        if errors.iter().all(|error| error.certain_fix().is_none()) {
            return;
        }
        if self.with_sharers([module].into_iter()).len() > MAX_SHARERS_FOR_ASM {
            errors.iter_mut().flat_map(|it| &mut it.fixes).for_each(|fix| fix.certain = false);
            return;
        }
        let merged = self.check_modules(&[module], options, Links::Skip).diagnostics;
        let mut fixes: HashMap<_, _> =
            merged.into_iter().map(|it| (it.identity(), it.fixes)).collect();
        for error in errors.iter_mut().filter(|error| error.certain_fix().is_some()) {
            error.fixes = fixes.remove(&error.identity()).unwrap_or_default();
        }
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
            let occurs = variant_of.iter().map(|variant| {
                variant.is_some_and(|it| readings.binary_search(&(module, it)).is_ok())
            });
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
}
