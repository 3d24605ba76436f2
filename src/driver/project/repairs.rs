//! Decides which repairs are right for every module and variant that reads the text they edit.
//!
//! Each variant works out its repairs as if its text were its own. An edit may be made only if
//! every variant that has the edited text makes that same edit, in some repair of its own. Those
//! repairs are then joined into one. Take a shared part whose types must swap places, and two
//! modules that each write `(ref 0)` in a part of their own: both repairs swap the types, each
//! renumbers one `(ref 0)`, and the joined repair does all three.

use std::collections::VecDeque;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::check::Checked;
use super::{ModuleId, Project};
use crate::base::CompactSort;
use crate::diagnostics::conditional::Objection;
use crate::diagnostics::{Edit, Fix};

/// A module, and a position in its [`Checked::all_variants`].
pub(super) type Reading = (ModuleId, usize);

/// The repair that some variants of a module make for one error.
pub(super) struct Offer<'c> {
    pub module: ModuleId,
    pub variants: Range<usize>,
    /// `None` if the repair cannot be made in the files.
    pub fix: Option<&'c Fix>,
}

impl<'c> Offer<'c> {
    /// The edits, grouped by span. Edits at one span stay together, since their order matters.
    fn changes(&self) -> impl Iterator<Item = &'c [Edit]> + use<'c> {
        let edits = self.fix.map_or(&[][..], |fix| &fix.edits);
        edits.chunk_by(|a, b| (a.file, a.span) == (b.file, b.span))
    }
}

/// Joins the offers for a list of errors. An error is identified by its index in the list.
pub(super) struct Agreement<'c> {
    project: &'c Project<'c>,
    all: &'c HashMap<ModuleId, Checked<'c>>,
    offers: &'c [Vec<Offer<'c>>],
    /// A number for each distinct change, so that a long change is not hashed again for each
    /// variant. A change is all of an offer's edits at one span.
    numbers: HashMap<&'c [Edit], usize>,
    /// For each variant and change number, the errors whose repair makes that change.
    errors_with: HashMap<(Reading, usize), VecDeque<usize>>,
    /// For each error, whether its offers have gone into a joined repair.
    is_taken: Vec<bool>,
}

/// A joined repair, while it is collected.
#[derive(Default)]
struct Joint<'c> {
    /// Each different change, with its number.
    changes: Vec<(&'c [Edit], usize)>,
    numbers: HashSet<usize>,
    /// Which variant makes which change.
    made: HashSet<(Reading, usize)>,
}

impl<'c> Agreement<'c> {
    pub fn new(
        project: &'c Project<'c>,
        all: &'c HashMap<ModuleId, Checked<'c>>,
        offers: &'c [Vec<Offer<'c>>],
    ) -> Agreement<'c> {
        let mut numbers = HashMap::default();
        let mut errors_with: HashMap<_, VecDeque<usize>> = HashMap::default();
        for (error, offers) in offers.iter().enumerate() {
            for (offer, change) in offers.iter().flat_map(|it| it.changes().map(move |c| (it, c))) {
                let next = numbers.len();
                let number = *numbers.entry(change).or_insert(next);
                for variant in offer.variants.clone() {
                    let key = ((offer.module, variant), number);
                    errors_with.entry(key).or_default().push_back(error);
                }
            }
        }
        let is_taken = vec![false; offers.len()];
        Agreement { project, all, offers, numbers, errors_with, is_taken }
    }

    /// The joined repair of an error, or the reason that there is none. `None` if the error has no
    /// offer, or its offers are a part of an earlier error's repair.
    pub fn repair(&mut self, error: usize) -> Option<Result<Fix, Objection<'c>>> {
        let first = self.offers[error].first().filter(|_| !self.is_taken[error])?;
        let message = first.fix.map(|fix| fix.message.clone()).unwrap_or_default();
        Some(self.join(error).map(|edits| Fix { message, edits, certain: true }))
    }

    fn join(&mut self, error: usize) -> Result<Vec<Edit>, Objection<'c>> {
        let (all, mut joint) = (self.all, Joint::default());
        self.take(error, &mut joint)?;
        let mut next = 0;
        while let Some(&(change, number)) = joint.changes.get(next) {
            next += 1;
            let edit = &change[0];
            for &module in self.project.modules_of(edit.file) {
                let checked = &all[&module];
                if checked.unlisted.is_none() {
                    let module = self.project.module_name(module);
                    return Err(Objection::Unchecked { edit, module });
                }
                for (position, variant) in checked.all_variants().enumerate() {
                    let key = ((module, position), number);
                    if joint.made.contains(&key)
                        || variant.text.map.to_text(edit.file, edit.span.start).is_none()
                    {
                        continue;
                    }
                    let Some(other) = self.next_error_with(key) else {
                        let reader =
                            self.project.reader(module, checked.joined, &variant.configuration);
                        return Err(Objection::NotShared { edit, reader });
                    };
                    self.take(other, &mut joint)?;
                }
            }
        }
        let mut changes: Vec<&[Edit]> = joint.changes.iter().map(|&(change, _)| change).collect();
        changes.compact_sort_by_key(|change| (change[0].file, change[0].span));
        let mut neighbours = changes.array_windows().map(|[a, b]| (&a[0], &b[0]));
        let overlap = neighbours
            .find(|(a, b)| a.file == b.file && (b.span.start < a.span.end || a.span == b.span));
        match overlap {
            Some((edit, _)) => Err(Objection::Overlap { edit }),
            None => Ok(changes.concat()),
        }
    }

    /// Adds every offer for `error` to `joint`.
    fn take(&mut self, error: usize, joint: &mut Joint<'c>) -> Result<(), Objection<'c>> {
        self.is_taken[error] = true;
        for offer in &self.offers[error] {
            offer.fix.ok_or(Objection::Uneditable)?;
            for change in offer.changes() {
                let number = self.numbers[change];
                if joint.numbers.insert(number) {
                    joint.changes.push((change, number));
                }
                let mut variants = offer.variants.clone();
                if !variants.all(|variant| joint.made.insert(((offer.module, variant), number))) {
                    return Err(Objection::Overlap { edit: &change[0] });
                }
            }
        }
        Ok(())
    }

    /// The first error not yet taken whose repair makes the change `key.1` in the variant `key.0`.
    fn next_error_with(&mut self, key: (Reading, usize)) -> Option<usize> {
        let errors = self.errors_with.get_mut(&key)?;
        std::iter::from_fn(|| errors.pop_front()).find(|&error| !self.is_taken[error])
    }
}
