//! Limits the search by counting its steps, so that every run gives the same result.
//!
//! A step is one byte of text that is read again.

use std::cell::Cell;

/// The steps for one error.
const PER_ERROR: usize = 1_500_000;

/// The steps for all errors of a text, beside one for each of its bytes.
const PER_TEXT: usize = 4_000_000;

/// A short text has short trials, and needs fewer steps.
const PER_SHORT_TEXT: usize = 400_000;
const PER_SHORT_BYTE: usize = 600;

/// The steps that setting up one trial costs, whatever the length of the text tried.
const PER_READING: usize = 300;

const PER_PROPOSAL: usize = 60;

pub(super) struct Budget {
    for_text: Cell<usize>,
    for_error: Cell<usize>,
}

impl Budget {
    pub fn new(text: &str) -> Budget {
        Budget {
            for_text: Cell::new(
                PER_TEXT.min(PER_SHORT_TEXT + PER_SHORT_BYTE * text.len()) + text.len(),
            ),
            for_error: Cell::new(0),
        }
    }

    /// Gives the next error its steps.
    pub fn renew(&self) {
        self.for_error.set(PER_ERROR.min(self.for_text.get()));
    }

    pub fn is_spent(&self) -> bool {
        self.for_error.get() == 0
    }

    /// Counts a trial's run over `bytes`.
    pub fn read(&self, bytes: usize) {
        self.spend(PER_READING + bytes);
    }

    pub fn propose(&self) {
        self.spend(PER_PROPOSAL);
    }

    pub fn spend(&self, steps: usize) {
        for left in [&self.for_text, &self.for_error] {
            left.set(left.get().saturating_sub(steps));
        }
    }
}
