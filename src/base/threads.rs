//! Spreads work over threads when the input is large enough to repay starting them.
//!
//! Batches never depend on the number of threads and results keep their order, so bytes and
//! diagnostics are the same on any number.

use std::cell::Cell;
use std::sync::LazyLock;
use std::{env, fs, thread};

use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// An input below its size here is done before threads would have started.
const MIN_PARALLEL_TEXT: usize = 400_000;
const MIN_PARALLEL_BINARY: usize = 64_000;

/// Items for each task: enough to share scratch buffers, few enough to balance the load.
const BATCH: usize = 32;

/// The address space to allow for a thread. glibc maps 128 MiB to set up each thread's heap.
const SPACE_PER_THREAD: usize = 256 << 20;

/// Our own pool: `rayon`'s global one is for the host program to set up. `None` if no thread can
/// start, or one is enough.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let asked = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let room = memory_limit().map_or(usize::MAX, |limit| limit / SPACE_PER_THREAD);
    match asked.filter(|&count| count > 0).unwrap_or_else(cores).min(room) {
        0 | 1 => None,
        count => {
            let pool = ThreadPoolBuilder::new().num_threads(count);
            if JOINS_POOL.get() { pool.use_current_thread() } else { pool }.build().ok()
        }
    }
});

thread_local! {
    static IS_REFUSED: Cell<bool> = const { Cell::new(false) };
    static JOINS_POOL: Cell<bool> = const { Cell::new(false) };
}

/// Makes the calling thread a member of the pool, if it is the one to start the pool. That saves
/// starting a thread, and waking one for each phase. A thread cannot leave the pool again, so the
/// library never calls this function.
#[cfg(feature = "cli")]
pub(crate) fn join_pool() {
    JOINS_POOL.set(true);
}

/// Calls `work`. Whatever it asks of `wgc` is done on the calling thread, and starts no other.
///
/// Otherwise the first text of 400 kB or binary of 64 kB starts a pool with a thread for each core,
/// which lasts until the process ends. A call from inside a `rayon` pool uses that pool instead.
///
/// ```
/// let large = "(func)".repeat(100_000);
/// let binary = wgc::without_threads(|| wgc::parse_str(&large))?;
/// assert_eq!(binary, wgc::parse_str(&large)?);
/// # Ok::<(), wgc::Error>(())
/// ```
pub fn without_threads<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_REFUSED.set(self.0);
        }
    }
    let _restore = Restore(IS_REFUSED.replace(true));
    work()
}

/// The lower of `ulimit -v` and `ulimit -d` in bytes, if Linux has either.
pub(crate) fn memory_limit() -> Option<usize> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |name| limits.split_once(name)?.1.split_whitespace().next()?.parse().ok();
    ["Max address space", "Max data size"].into_iter().filter_map(soft_limit).min()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Threads {
    #[default]
    One,
    Many,
}

impl Threads {
    pub fn for_text(text: &str) -> Threads {
        Threads::for_len(text.len())
    }

    /// For work on this many bytes of text.
    pub fn for_len(len: usize) -> Threads {
        if len < MIN_PARALLEL_TEXT { Threads::One } else { Threads::available() }
    }

    pub fn for_binary(binary: &[u8]) -> Threads {
        if binary.len() < MIN_PARALLEL_BINARY { Threads::One } else { Threads::available() }
    }

    /// Starts the threads, if that is allowed and possible.
    pub fn available() -> Threads {
        let is_allowed = !cfg!(target_family = "wasm") && !IS_REFUSED.get();
        if is_allowed && (is_in_a_pool() || POOL.is_some()) { Threads::Many } else { Threads::One }
    }

    /// Known when compiling for WebAssembly, which then holds no code for threads.
    #[inline(always)]
    fn is_one(self) -> bool {
        cfg!(target_family = "wasm") || self == Threads::One
    }

    /// Does `work` on one of the threads, where a [`join`](Self::join) is cheap enough for a loop.
    pub fn enter<R: Send>(self, work: impl FnOnce() -> R + Send) -> R {
        if !self.is_one()
            && !is_in_a_pool()
            && let Some(pool) = &*POOL
        {
            return pool.install(work);
        }
        work()
    }

    /// Calls `work` with each item, as a task of its own.
    pub fn map<T: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync + Send,
    ) -> Vec<R> {
        if self.is_one() {
            return items.into_iter().map(work).collect();
        }
        let items = Vec::from_iter(items);
        self.enter(|| items.into_par_iter().with_max_len(1).map(work).collect())
    }

    /// Calls `work` with each batch of `items` and the index of its first item.
    pub fn batches<'a, T: Sync, R: Send>(
        self,
        items: &'a [T],
        work: impl Fn(usize, &'a [T]) -> R + Sync + Send,
    ) -> Vec<R> {
        self.map(items.chunks(BATCH).enumerate(), |(number, batch)| work(number * BATCH, batch))
    }

    pub fn batches_mut<T: Send, R: Send>(
        self,
        items: &mut [T],
        work: impl Fn(&mut [T]) -> R + Sync + Send,
    ) -> Vec<R> {
        self.map(items.chunks_mut(BATCH), work)
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.is_one() { (a(), b()) } else { self.enter(|| rayon::join(a, b)) }
    }
}

/// Whether this thread belongs to a pool: ours, or one of the caller's.
fn is_in_a_pool() -> bool {
    rayon::current_thread_index().is_some()
}
