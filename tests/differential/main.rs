//! Random modules, judged by `wat` and `wasmparser`: the same verdict, and the same bytes.
//!
//! Every test is seeded. `WGC_EFFORT=100` runs a hundred times as many seeds.

mod declarations;
mod findings;
mod instructions;
mod mutants;
mod peers;
mod phrases;
#[path = "../support/random_modules.rs"]
mod random_modules;
#[path = "../support/seeds.rs"]
mod seeds;
mod short_cuts;
mod smith;
mod threads;
mod type_graphs;
