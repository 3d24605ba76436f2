//! Threads to run code on.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::channel;
use std::thread;

use super::engine::STACK_SIZE;

/// Does `work` on a thread whose stack holds the code's. The main thread's may be too small.
pub(crate) fn on_code_stack<R: Send>(work: impl Fn() -> R + Sync) -> R {
    let mut outcome = None;
    in_parallel(&[()], |()| work(), |(), result| outcome = Some(result));
    outcome.expect("every item has a result")
}

/// Does `work` on each item, on as many threads as there are cores, and hands `take` the results in
/// order.
///
/// These are not the threads of `base`: they need a stack that holds the code's, and Wasmtime must
/// not pick up one test while it waits to compile for another.
pub(crate) fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(&T, R),
) {
    let (next, (sender, results)) = (AtomicUsize::new(0), channel());
    let (next, work) = (&next, &work);
    let worker = move || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            _ = sender.send((index, work(item)));
        }
    };
    thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let start = |_: &usize| {
            let builder = thread::Builder::new().stack_size(16 * STACK_SIZE);
            builder.spawn_scoped(scope, worker.clone()).is_ok()
        };
        if (0..cores.min(items.len())).filter(start).count() == 0 {
            worker();
        }
        drop(worker);
        let (mut waiting, mut taken) = (BTreeMap::new(), 0);
        for (index, result) in results {
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&taken) {
                take(&items[taken], result);
                taken += 1;
            }
        }
    });
}
