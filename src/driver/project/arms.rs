//! The arms of a module's `(@if …)` annotations, and how they nest.

use std::iter;

use crate::base::{CompactSort, Offset, Span};
use crate::syntax::conditional::Conditionals;

/// An `(@then …)` or `(@else …)`. Its spans are in the module's joined text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Arm {
    pub span: Span,
    /// The condition of its `(@if …)`.
    pub test: Span,
    /// Whether the condition must hold for the arm to be on.
    pub holds: bool,
    /// The position of the enclosing arm.
    pub parent: Option<usize>,
}

/// Every arm of a text, in the order of their starts.
pub(super) struct Arms(pub Vec<Arm>);

impl Arms {
    pub fn of(conditionals: &Conditionals) -> Arms {
        let arms = conditionals.branches().flat_map(|branch| {
            branch.arms().map(|(span, holds)| Arm { span, test: branch.test, holds, parent: None })
        });
        let mut arms = Vec::from_iter(arms);
        arms.compact_sort_by_key(|arm| arm.span.start);
        let mut open: Vec<usize> = Vec::new();
        for position in 0..arms.len() {
            let start = arms[position].span.start;
            while open.pop_if(|outer| arms[*outer].span.end <= start).is_some() {}
            arms[position].parent = open.last().copied();
            open.push(position);
        }
        Arms(arms)
    }

    /// The arms that contain `at`, the innermost first.
    pub fn around(&self, at: Offset) -> impl Iterator<Item = Arm> {
        let last_started = self.0[..self.0.partition_point(|arm| arm.span.start <= at)].last();
        iter::successors(last_started.copied(), |arm| Some(self.0[arm.parent?]))
            .filter(move |arm| at < arm.span.end)
    }
}
