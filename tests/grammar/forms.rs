//! The table of forms in `src/language/forms.rs` agrees with the EBNF, and so with the parser.
//!
//! The table is private, so it is read through completion, which lists what a form may hold.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wgc::ide::{Category, Document, Settings};

use crate::ebnf::{self, Term};
use crate::sentences::generate;
use crate::{syntax_error, table};

/// Forms that the table leaves out: numbers in a data segment.
const DATA_VALUES: [&str; 7] = ["i8", "i16", "i32", "i64", "f32", "f64", "v128"];

/// The table also leaves out the `(type …)` that makes a load or a store access an array.
fn accesses_memory(instruction: Option<&&str>) -> bool {
    let row = table::rows().find(|row| Some(&row.name) == instruction);
    row.is_some_and(|row| {
        ["memarg", "atomic", "rmw"].iter().any(|it| row.immediates.starts_with(it))
    })
}

/// The keywords that completion offers after a `(` at the end of `before`.
fn offered(before: &[&str]) -> BTreeSet<String> {
    let start = before.join(" ");
    let depth = start.matches('(').count() - start.matches(')').count();
    let text = format!("{start}{}", ")".repeat(depth));
    let mut settings = Settings::default();
    settings.options.features = wgc::Features::all();
    settings.options.repairs = false;
    let items = Document::new(&text, settings).completions(start.len() as u32).items;
    let keywords = items.into_iter().filter(|item| item.category == Category::Keyword);
    keywords.map(|item| item.label).collect()
}

#[test]
fn each_form_holds_the_forms_that_the_grammar_gives_it() {
    let (grammar, mut rng) = (ebnf::read(), Rng::with_seed(4));
    let instructions: BTreeSet<&str> = table::rows().map(|row| row.name).collect();
    // By the keyword of the form around them.
    let mut derived: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
    let mut listed = derived.clone();
    let mut seen = BTreeSet::new();
    for _ in 0..40_000 {
        let mut sentence = vec!["(", "module"];
        generate(&grammar, &Term::Rule("field"), &mut rng, &mut sentence);
        sentence.push(")");
        let mut open: Vec<&str> = Vec::new();
        for (at, &token) in sentence.iter().enumerate() {
            if token == ")" {
                open.pop();
            } else if token.starts_with("(@") {
                open.push(token);
            } else if token == "(" {
                let keyword = sentence[at + 1];
                open.push(keyword);
                let [.., outer, _] = open[..] else { continue };
                let is_left_out = open.iter().any(|head| head.starts_with("(@"))
                    || outer == "data" && DATA_VALUES.contains(&keyword)
                    || keyword == "type"
                        && accesses_memory(
                            sentence[..at].iter().rfind(|it| instructions.contains(*it)),
                        );
                let nest = open[open.len().saturating_sub(3)..].to_vec();
                if is_left_out || instructions.contains(keyword) || !seen.insert(nest) {
                    continue;
                }
                assert_eq!(syntax_error(&sentence), None);
                let offered = offered(&sentence[..=at]);
                assert!(offered.contains(keyword), "{}", sentence[..at + 2].join(" "));
                // What a form with code may hold depends on the instruction before it.
                if !instructions.contains(outer)
                    && !sentence[..at].iter().any(|it| instructions.contains(it))
                {
                    listed.entry(outer).or_default().extend(offered);
                }
                derived.entry(outer).or_default().insert(keyword.to_owned());
            }
        }
    }
    assert!(listed.len() > 20, "{listed:?}");
    for (outer, listed) in listed {
        let extra: Vec<_> = listed.difference(&derived[outer]).collect();
        assert!(extra.is_empty(), "the grammar puts no {extra:?} in `{outer}`");
    }
}
