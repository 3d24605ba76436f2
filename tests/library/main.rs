//! The library as another crate sees it.

mod ast;
mod drop_in;
mod features;
#[allow(dead_code, reason = "the example's `main`")]
#[path = "../../examples/lint.rs"]
mod lint;
mod project;
mod recovery;
mod released;
mod render;
#[path = "../support/seeds.rs"]
mod seeds;
