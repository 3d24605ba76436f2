//! Takes the place of `signals.rs` in WebAssembly, where the language server runs without signals.

pub(super) struct HeldSignals;

impl HeldSignals {
    pub fn new() -> HeldSignals {
        HeldSignals
    }

    pub fn is_pending(&self) -> bool {
        false
    }
}
