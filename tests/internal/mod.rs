//! Tests that compare parts of the library which are not public. `src/lib.rs` includes this folder,
//! and `cargo test --lib` runs it.

mod instr_type;
mod owned_module;
#[path = "../support/random_modules.rs"]
mod random_modules;
#[cfg(feature = "lsp")]
mod recheck;
mod renumbering;
#[path = "../support/seeds.rs"]
mod seeds;

use crate::ast::Module;
use crate::binary::encode::{Settings, encode};
use crate::language::Dialect;

fn encoded(module: &Module) -> Vec<u8> {
    encode(module, Settings { encoding: Dialect::Standard, layout: false }).binary
}
