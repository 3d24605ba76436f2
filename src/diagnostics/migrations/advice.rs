//! What a migration says about findings that keep their usual error.

use crate::diagnostics::{Diagnostic, Edit, Fix, Label};

/// A migration's notes and repair for one group of findings. `handlers::word` combines them with
/// the usual words for those findings.
#[derive(Default)]
pub(in crate::diagnostics) struct Advice {
    pub replaces: Replaces,
    pub label: Option<Label>,
    pub notes: Vec<&'static str>,
    /// It is offered before any other.
    pub fix: Option<Fix>,
}

/// The parts of the usual error that would mislead, given the advice.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::diagnostics) enum Replaces {
    #[default]
    Nothing,
    Fixes,
    /// The notes, the fixes, and all labels but the first.
    Explanation,
}

impl Advice {
    /// Sets the only repair. It is certain unless there is a `doubt`, which becomes a note.
    pub(super) fn offer(&mut self, message: String, edits: Vec<Edit>, doubt: Option<&'static str>) {
        self.replaces = self.replaces.max(Replaces::Fixes);
        self.notes.extend(doubt);
        self.fix = Some(Fix { message, edits, certain: doubt.is_none() });
    }
}

impl Diagnostic {
    pub(in crate::diagnostics) fn with_advice(mut self, advice: Advice) -> Diagnostic {
        if advice.replaces >= Replaces::Fixes {
            self.fixes.clear();
        }
        if advice.replaces == Replaces::Explanation {
            self.labels.truncate(1);
            self.notes.clear();
        }
        self.labels.extend(advice.label);
        if let Some(Fix { message, edits, certain }) = advice.fix {
            self.prefer_fix(message, edits, certain);
        }
        self.notes_from(advice.notes.into_iter().map(String::from))
    }
}
