//! Module fields of every proposal, with all features and with some off.

use crate::peers::{Comparison, Proposals};
use crate::phrases::{expand, module_of};
use crate::seeds::seeded;

/// The proposals that add to the fields. Each must be what some random field needs.
const PROPOSALS: [&str; 5] = [
    "compact-imports",
    "custom-descriptors",
    "custom-page-sizes",
    "shared-everything-threads",
    "stack-switching",
];

#[test]
fn random_fields_get_the_same_verdict() {
    let mut untried = PROPOSALS.to_vec();
    let mut comparison = Comparison::default();
    let sets = Proposals::partial_sets();
    for mut random in seeded(2000) {
        let template = if random.u8(..4) == 0 { "<field>\n<field>" } else { "<field>" };
        let text = module_of(&expand(template, &mut random));
        if comparison.check(&text, Proposals::all()) {
            untried.retain(|name| comparison.check(&text, Proposals::without(name)));
            for _ in 0..3 {
                comparison.check(&text, *random.choice(&sets).unwrap());
            }
        }
    }
    let is_mixed = comparison.valid.min(comparison.refused) > 500;
    comparison.finish("declarations");
    assert!(is_mixed);
    assert!(untried.is_empty(), "no valid field needs {untried:?}");
}
