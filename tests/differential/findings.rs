//! The inputs on which fuzzing once broke an invariant.

#[path = "../../fuzz/invariants.rs"]
mod invariants;

use std::fs;

#[test]
fn what_the_fuzzer_found_stays_mended() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/fuzz/findings");
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        println!("{}", path.display());
        let text = fs::read_to_string(path).unwrap();
        // A binary is kept as `(module binary …)`.
        wgc::parse_str(&text).into_iter().for_each(|binary| invariants::decode(&binary));
        // The invariants choose their options by the text's length.
        for text in (0..8).map(|padding| text.clone() + &" ".repeat(padding)) {
            invariants::assemble(&text);
            invariants::format(&text);
            invariants::fix(&text);
            invariants::fold(&text);
            invariants::link(&text);
            invariants::repair(&text);
        }
    }
}
