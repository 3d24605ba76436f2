//! The limits on memory and time.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use wasmtime::{ResourceLimiter, Result, StoreContextMut, UpdateDeadline, WasmBacktrace};

use super::host::{HostState, Stop};

/// A refused `memory.grow` gives -1, which the code may handle. After this many, it is stopped.
const MAX_REFUSALS: usize = 1000;

/// After its deadline, code runs on for a few more ticks. The stacks seen then tell which loop it is in.
const SAMPLES: usize = 8;
const SAMPLING_TIME: Duration = Duration::from_millis(200);

/// What a store's memories, tables, GC heap and strings take together.
pub(super) struct MemoryBudget {
    limit: usize,
    used: Arc<AtomicUsize>,
    /// The growth that was last allowed, which Wasmtime may yet fail to make.
    last_growth: usize,
    pub refusals: usize,
}

/// Bytes that count against a [`MemoryBudget`] until this is dropped.
pub(super) struct Reservation {
    bytes: usize,
    used: Arc<AtomicUsize>,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}

impl MemoryBudget {
    pub fn new(limit: usize) -> MemoryBudget {
        MemoryBudget { limit, used: Arc::default(), last_growth: 0, refusals: 0 }
    }

    pub fn reserve(&self, bytes: usize) -> Option<Reservation> {
        self.take(bytes).then(|| Reservation { bytes, used: self.used.clone() })
    }

    fn take(&self, bytes: usize) -> bool {
        let grown = |used: usize| used.checked_add(bytes).filter(|&total| total <= self.limit);
        self.used.fetch_update(Ordering::Relaxed, Ordering::Relaxed, grown).is_ok()
    }

    fn grow(
        &mut self,
        [current, desired]: [usize; 2],
        max: Option<usize>,
        unit: usize,
    ) -> Result<bool> {
        self.last_growth = 0;
        if max.is_some_and(|max| desired > max) {
            return Ok(false);
        }
        let bytes = desired.saturating_sub(current).saturating_mul(unit);
        if self.take(bytes) {
            self.last_growth = bytes;
            return Ok(true);
        }
        self.refusals += 1;
        if self.refusals > MAX_REFUSALS { Err(Stop::OutOfMemory.into()) } else { Ok(false) }
    }

    fn undo_growth(&mut self) -> Result<()> {
        self.used.fetch_sub(std::mem::take(&mut self.last_growth), Ordering::Relaxed);
        Ok(())
    }
}

/// To Wasmtime, the GC heap is one more memory.
impl ResourceLimiter for MemoryBudget {
    fn memory_growing(
        &mut self,
        current: usize,
        desired: usize,
        max: Option<usize>,
    ) -> Result<bool> {
        self.grow([current, desired], max, 1)
    }

    fn table_growing(
        &mut self,
        current: usize,
        desired: usize,
        max: Option<usize>,
    ) -> Result<bool> {
        self.grow([current, desired], max, size_of::<usize>())
    }

    fn memory_grow_failed(&mut self, _: wasmtime::Error) -> Result<()> {
        self.undo_growth()
    }
}

#[derive(Default)]
pub(super) struct Clock {
    pub deadline: Option<Instant>,
    /// The stack at each tick after the deadline.
    pub samples: Vec<WasmBacktrace>,
}

impl Clock {
    pub fn starting_now(timeout: Option<Duration>) -> Clock {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Clock { deadline, samples: Vec::new() }
    }

    /// Wasmtime calls this after each tick, at the start of a function or a loop.
    pub fn on_tick(mut store: StoreContextMut<HostState>) -> Result<UpdateDeadline> {
        let deadline = store.data().clock.deadline;
        if let Some(late) = deadline.and_then(|it| Instant::now().checked_duration_since(it)) {
            let sample = WasmBacktrace::capture(&store);
            let samples = &mut store.data_mut().clock.samples;
            samples.push(sample);
            if samples.len() >= SAMPLES || late > SAMPLING_TIME {
                return Err(Stop::Timeout.into());
            }
        }
        Ok(UpdateDeadline::Continue(1))
    }
}
