//! The `wgc` program.

fn main() {}
