//! The formatter and the syntax tree that it works on.

#[path = "../support/formatting.rs"]
mod formatting;
mod kept;
mod properties;
#[path = "../support/seeds.rs"]
mod seeds;
mod style;
mod tree;
