//! Tests that compare parts of the library which are not public. `src/lib.rs` includes this folder,
//! and `cargo test --lib` runs it.

mod instr_type;
#[path = "../support/random_modules.rs"]
mod random_modules;
#[path = "../support/seeds.rs"]
mod seeds;
