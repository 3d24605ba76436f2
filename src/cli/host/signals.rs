//! Holds back the signals that ask the program to end, while it replaces files.
//!
//! A handler records the signal, which is raised again afterwards. Blocking would not do: the mask
//! belongs to one thread, and any other thread would still take the signal.

#![allow(unsafe_code, reason = "signal handlers are set by a system call")]

use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Mutex, PoisonError};

#[cfg(unix)]
const SIGNALS: &[c_int] = &[libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[libc::SIGINT, libc::SIGTERM];

/// The signal that has arrived while signals were held, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// How many [`HeldSignals`] there are, and the actions that the first of them replaced.
static HOLDERS: Mutex<(usize, Vec<(c_int, libc::sighandler_t)>)> = Mutex::new((0, Vec::new()));

/// Signals are held until every thread has dropped its value of this type.
pub(super) struct HeldSignals(());

impl HeldSignals {
    pub fn new() -> HeldSignals {
        let (count, replaced) = &mut *HOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
        if *count == 0 {
            for &signal in SIGNALS {
                match set_action(signal, record as extern "C" fn(c_int) as libc::sighandler_t) {
                    // Under `nohup`, for example, the signal must stay ignored.
                    libc::SIG_IGN => _ = set_action(signal, libc::SIG_IGN),
                    action => replaced.push((signal, action)),
                }
            }
        }
        *count += 1;
        HeldSignals(())
    }

    /// Whether a signal has arrived, so that the program will end when signals are released.
    pub fn is_pending(&self) -> bool {
        PENDING.load(Ordering::SeqCst) != 0
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        let (count, replaced) = &mut *HOLDERS.lock().unwrap_or_else(PoisonError::into_inner);
        *count -= 1;
        if *count == 0 {
            replaced.drain(..).for_each(|(signal, action)| _ = set_action(signal, action));
            match PENDING.swap(0, Ordering::SeqCst) {
                0 => {}
                // SAFETY: `raise` takes any signal number, and touches no memory of ours.
                signal => _ = unsafe { libc::raise(signal) },
            }
        }
    }
}

extern "C" fn record(signal: c_int) {
    PENDING.store(signal, Ordering::SeqCst);
}

/// Returns the action that it replaces.
fn set_action(signal: c_int, action: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: `signal` is one of `SIGNALS`, which can all be caught, so the call cannot fail.
    // `action` is `SIG_IGN`, what an earlier call returned, or `record`. That function only stores
    // to a lock-free atomic, which a signal handler may do.
    unsafe { libc::signal(signal, action) }
}
