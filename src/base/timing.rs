//! The clock: deadlines, and the time that each phase takes if the benchmark asks for it.

use std::cell::RefCell;
use std::time::{Duration, Instant};

/// When work that may take `allowed` must end. WebAssembly has no clock, and asking for it panics.
pub(crate) fn deadline(allowed: Duration) -> Option<Instant> {
    if cfg!(target_family = "wasm") { None } else { Instant::now().checked_add(allowed) }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Phase {
    Read,
    Parse,
    Resolve,
    /// All phases of the functions' code, and the rest of those of the declarations.
    Code,
    Join,
    Write,
}

thread_local! {
    static ENDS: RefCell<Option<Vec<(Phase, Instant)>>> = const { RefCell::new(None) };
}

pub(crate) fn finished(phase: Phase) {
    ENDS.with_borrow_mut(|ends| {
        if let Some(ends) = ends {
            ends.push((phase, Instant::now()));
        }
    });
}

/// Does `work`. If `WGC_TIMINGS` is set, prints the milliseconds of its phases to standard error.
#[cfg(feature = "cli")]
pub(crate) fn measured<T>(work: impl FnOnce() -> T) -> T {
    use std::io::Write;

    if std::env::var_os("WGC_TIMINGS").is_none() {
        return work();
    }
    ENDS.set(Some(Vec::new()));
    let mut start = Instant::now();
    let result = work();
    for (phase, end) in ENDS.take().unwrap_or_default() {
        _ = writeln!(std::io::stderr(), "{phase:?} {:.3}", (end - start).as_secs_f64() * 1e3);
        start = end;
    }
    result
}
