//! Aligns two sequences, for as long as a person will wait.

use std::hash::Hash;
use std::ops::Range;
use std::time::{Duration, Instant};

use similar::{Algorithm, DiffOp, capture_diff_deadline};

use crate::base::timing::deadline;

/// After this, a diff settles for being right rather than shortest.
const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy)]
pub(super) struct Aligner {
    deadline: Option<Instant>,
}

impl Aligner {
    pub fn new() -> Aligner {
        Aligner { deadline: deadline(PATIENCE) }
    }

    pub fn parts<T: Hash + Ord>(
        self,
        (old, from): (&[T], Range<usize>),
        (new, to): (&[T], Range<usize>),
    ) -> Vec<DiffOp> {
        capture_diff_deadline(Algorithm::Patience, old, from, new, to, self.deadline)
    }

    pub fn whole<T: Hash + Ord>(self, old: &[T], new: &[T]) -> Vec<DiffOp> {
        self.parts((old, 0..old.len()), (new, 0..new.len()))
    }

    /// The positions of the elements that are equal, or that replace each other.
    pub fn counterparts<T: Hash + Ord>(self, old: &[T], new: &[T]) -> Vec<(usize, usize)> {
        self.whole(old, new).iter().flat_map(|op| op.old_range().zip(op.new_range())).collect()
    }
}
