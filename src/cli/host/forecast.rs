//! How many of the reported errors `wgc fix` would repair, for the last line of a run.
//!
//! The errors that have a certain fix are only those of its first round. In
//! `(func $f (get_local 0) (ref.func $f) …)`, the repair of the `ref.func` waits for that of the old
//! name. So the repairs are counted by making them in memory.

use std::fmt;
use std::ops::AddAssign;

use super::Job;
use super::log::MessageFormat;
use crate::driver::{ModuleId, Project};
use crate::tools::fix::{Fixed, fix, fix_modules};

/// Above this many bytes of text, the repairs would take too long for the sake of a count.
const MAX_TRIED_LEN: usize = 1 << 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Forecast {
    /// Of the errors that were reported.
    pub reported: usize,
    /// Errors that show only after other repairs.
    hidden: usize,
    /// Whether some text was too large to try.
    is_lower_bound: bool,
}

impl Job {
    /// Call this after reporting the errors of `text`.
    pub fn count_repairs(&mut self, text: &str) {
        let options = self.options();
        self.forecast(text.len(), || vec![fix(text, &options)]);
    }

    /// Call this after reporting the errors of `modules`.
    pub fn count_repairs_in(&mut self, project: &Project, modules: &[ModuleId]) {
        let (len, options) =
            (project.files().map(|it| project.text(it).len()).sum(), self.options());
        self.forecast(len, || fix_modules(project, modules, &options, |_| true));
    }

    fn forecast(&mut self, text_len: usize, fix: impl FnOnce() -> Vec<Fixed>) {
        let (errors, forecast) = (self.log.tally.errors, &mut self.log.forecast);
        if forecast.reported == 0 || self.log.style.format != MessageFormat::Human {
            return;
        }
        if text_len > MAX_TRIED_LEN {
            forecast.is_lower_bound = true;
            return;
        }
        let counts = Vec::from_iter(fix().iter().map(|file| file.count));
        let visible: usize = counts.iter().map(|count| count.visible).sum();
        let hidden: usize = counts.iter().map(|count| count.hidden).sum();
        // `asm` reports the errors of one variant only.
        forecast.reported = visible.min(errors);
        forecast.hidden = hidden + (visible - forecast.reported);
    }
}

impl AddAssign for Forecast {
    fn add_assign(&mut self, later: Forecast) {
        self.reported += later.reported;
        self.hidden += later.hidden;
        self.is_lower_bound |= later.is_lower_bound;
    }
}

/// A sentence with a space before it, or nothing.
impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Forecast { reported, hidden, is_lower_bound } = *self;
        match (reported, hidden) {
            (0, _) => Ok(()),
            _ if is_lower_bound => write!(f, " `wgc fix` repairs at least {}.", reported + hidden),
            (_, 0) => write!(f, " `wgc fix` repairs {reported}."),
            _ => write!(f, " `wgc fix` repairs {reported}, and {hidden} more not shown yet."),
        }
    }
}
