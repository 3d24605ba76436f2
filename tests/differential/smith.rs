//! The modules of `wasm-smith`, printed flat and folded.

use crate::peers::{Comparison, Proposals};
pub use crate::random_modules::{module, print};
use crate::seeds::seeded;

#[test]
fn generated_modules_give_the_same_bytes() {
    let mut comparison = Comparison::default();
    for mut random in seeded(150) {
        let binary = module(&mut random, 8);
        for folded in [false, true] {
            if let Some(text) = print(&binary, folded, random.bool()) {
                comparison.check(&text, Proposals::all());
            }
        }
    }
    let mostly_valid = comparison.valid > 10 * comparison.refused;
    comparison.finish("smith");
    assert!(mostly_valid);
}

#[test]
fn a_feature_that_is_off_refuses_the_same_modules() {
    let mut comparison = Comparison::default();
    let sets = Proposals::partial_sets();
    for mut random in seeded(150) {
        let text = print(&module(&mut random, 2), false, false).unwrap();
        for _ in 0..6 {
            comparison.check(&text, *random.choice(&sets).unwrap());
        }
    }
    comparison.finish("smith-features");
}
