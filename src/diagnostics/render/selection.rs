//! Which diagnostics a report shows, when there are many.

use foldhash::HashMap;

use crate::base::{CompactSort, FileId};
use crate::diagnostics::{Code, Diagnostic};

/// The default limit for one file.
const MAX_SHOWN: usize = 100;
/// The most warnings of one code that an overview lists one by one.
const MAX_UNFOLDED: usize = 10;

/// In each selection, a file's warnings are left out before its errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// For a terminal: at most [`MAX_SHOWN`] for a file. More than [`MAX_UNFOLDED`] warnings of one
    /// code are folded into the first.
    Overview,
    /// For programs: at most [`MAX_SHOWN`] errors for a file, and if there are no more than that,
    /// every warning. A denied warning counts as a warning here.
    #[cfg(feature = "json")]
    EveryWarning,
    /// At most this many for a file, and none folded.
    #[cfg(feature = "cli")]
    AtMost(usize),
}

/// What a report does with one diagnostic.
#[derive(Clone, Copy)]
pub(super) enum Treatment {
    Show,
    /// Shown as the first of this many warnings with its code.
    ShowAsFirstOf(usize),
    /// Not shown, since an earlier warning with its code counts it.
    Fold,
    /// Not shown, since the file's limit is reached.
    Omit,
}

impl Selection {
    /// The treatment of each of `diagnostics`.
    pub(super) fn apply(self, diagnostics: &[Diagnostic]) -> Vec<Treatment> {
        let mut treatments = match self {
            Selection::Overview => fold(diagnostics),
            #[cfg(feature = "json")]
            _ => vec![Treatment::Show; diagnostics.len()],
        };
        // For each file, how many diagnostics have counted towards its limit.
        let mut counts: HashMap<FileId, usize> = HashMap::default();
        // Count errors first, then denied warnings, then the other warnings.
        let mut queue = Vec::from_iter(diagnostics.iter().zip(&mut treatments));
        queue.retain(|(_, treatment)| !matches!(treatment, Treatment::Fold));
        queue.compact_sort_by_key(|(diagnostic, _)| {
            (!diagnostic.is_error(), diagnostic.code.is_warning())
        });
        for (diagnostic, treatment) in queue {
            let count = counts.entry(diagnostic.file()).or_default();
            let (limit, room) = match self {
                Selection::Overview => (MAX_SHOWN, 1),
                #[cfg(feature = "json")]
                Selection::EveryWarning => (MAX_SHOWN, usize::from(!diagnostic.code.is_warning())),
                #[cfg(feature = "cli")]
                Selection::AtMost(limit) => (limit, 1),
            };
            *count += room;
            if *count > limit {
                *treatment = Treatment::Omit;
            }
        }
        treatments
    }
}

fn fold(diagnostics: &[Diagnostic]) -> Vec<Treatment> {
    let mut counts: HashMap<Code, usize> = HashMap::default();
    for warning in diagnostics.iter().filter(|it| it.code.is_warning()) {
        *counts.entry(warning.code).or_default() += 1;
    }
    let mut next: HashMap<Code, Treatment> = counts
        .into_iter()
        .filter(|&(_, count)| count > MAX_UNFOLDED)
        .map(|(code, count)| (code, Treatment::ShowAsFirstOf(count)))
        .collect();
    let treat = |diagnostic: &Diagnostic| match next.get_mut(&diagnostic.code) {
        Some(next) => std::mem::replace(next, Treatment::Fold),
        None => Treatment::Show,
    };
    diagnostics.iter().map(treat).collect()
}
