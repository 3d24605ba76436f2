//! Spreads work over threads when the input is large enough to repay starting them.
//!
//! Batches never depend on the number of threads and results keep their order, so neither bytes
//! nor diagnostics can tell how the work was done.

use rayon::prelude::*;

/// A text below this size is done before threads would have started.
const MIN_PARALLEL_TEXT: usize = 400_000;

/// Items for each task: enough to share scratch buffers, few enough to balance the load.
const BATCH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Threads {
    One,
    Many,
}

impl Threads {
    pub fn for_text(text: &str) -> Threads {
        if text.len() < MIN_PARALLEL_TEXT { Threads::One } else { Threads::Many }
    }

    pub fn map<T: Sync, R: Send>(
        self,
        items: &[T],
        work: impl Fn(&T) -> R + Sync + Send,
    ) -> Vec<R> {
        match self {
            Threads::One => items.iter().map(work).collect(),
            Threads::Many => items.par_iter().with_max_len(1).map(work).collect(),
        }
    }

    /// Calls `work` with each batch of `items` and the index of its first item.
    pub fn batches<T: Sync, R: Send>(
        self,
        items: &[T],
        work: impl Fn(usize, &[T]) -> R + Sync + Send,
    ) -> Vec<R> {
        let work = |(number, batch)| work(number * BATCH, batch);
        match self {
            Threads::One => items.chunks(BATCH).enumerate().map(work).collect(),
            Threads::Many => {
                items.par_chunks(BATCH).with_max_len(1).enumerate().map(work).collect()
            }
        }
    }

    pub fn batches_mut<T: Send, R: Send>(
        self,
        items: &mut [T],
        work: impl Fn(&mut [T]) -> R + Sync + Send,
    ) -> Vec<R> {
        match self {
            Threads::One => items.chunks_mut(BATCH).map(work).collect(),
            Threads::Many => items.par_chunks_mut(BATCH).with_max_len(1).map(work).collect(),
        }
    }

    /// Does `work` on one of the threads, where a [`join`](Self::join) is cheap enough for a loop.
    pub fn enter<R: Send>(self, work: impl FnOnce() -> R + Send) -> R {
        match self {
            Threads::One => work(),
            Threads::Many => rayon::scope(|_| work()),
        }
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self {
            Threads::One => (a(), b()),
            Threads::Many => rayon::join(a, b),
        }
    }
}
