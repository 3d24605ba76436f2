//! How much random input a test tries.

use std::env;

use fastrand::Rng;

/// A generator for each seed: `count` of them, times `WGC_EFFORT` if that is set.
pub fn seeded(count: u64) -> impl Iterator<Item = Rng> {
    let effort = env::var("WGC_EFFORT").map_or(1, |text| text.parse().expect("WGC_EFFORT"));
    (0..count * effort).map(Rng::with_seed)
}
