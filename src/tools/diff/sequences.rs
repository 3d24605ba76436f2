//! Aligns two sequences, for as long as a person will wait.

use std::hash::Hash;
use std::ops::{Index, Range};
use std::time::{Duration, Instant};

use foldhash::HashMap;
use similar::DiffOp;
use similar::algorithms::{Capture, Compact, Replace, patience};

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
        let mut numbers = HashMap::default();
        let [old, new] = [(old, from), (new, to)].map(|(elements, range)| {
            let number = |element| {
                let next = numbers.len();
                *numbers.entry(element).or_insert(next)
            };
            Numbered { start: range.start, numbers: elements[range].iter().map(number).collect() }
        });
        self.numbered(&old, &new)
    }

    /// One algorithm on one type. The generic entry point compiles six for each type of element,
    /// which was a twelfth of the WebAssembly file.
    fn numbered(self, old: &Numbered, new: &Numbered) -> Vec<DiffOp> {
        let mut hook = Compact::new(Replace::new(Capture::new()), old, new);
        let Ok(()) =
            patience::diff_deadline(&mut hook, old, old.range(), new, new.range(), self.deadline);
        hook.into_inner().into_inner().into_ops()
    }

    pub fn whole<T: Hash + Ord>(self, old: &[T], new: &[T]) -> Vec<DiffOp> {
        self.parts((old, 0..old.len()), (new, 0..new.len()))
    }

    /// The positions of the elements that are equal, or that replace each other.
    pub fn counterparts<T: Hash + Ord>(self, old: &[T], new: &[T]) -> Vec<(usize, usize)> {
        self.whole(old, new).iter().flat_map(|op| op.old_range().zip(op.new_range())).collect()
    }
}

/// A part of a sequence, with the same number for elements that are equal.
struct Numbered {
    start: usize,
    numbers: Vec<usize>,
}

impl Numbered {
    fn range(&self) -> Range<usize> {
        self.start..self.start + self.numbers.len()
    }
}

impl Index<usize> for Numbered {
    type Output = usize;

    fn index(&self, position: usize) -> &usize {
        &self.numbers[position - self.start]
    }
}
