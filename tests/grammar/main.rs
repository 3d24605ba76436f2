//! The EBNF, the tables of forms and instructions, the book and the parser say the same.

mod ebnf;
#[cfg(feature = "lsp")]
mod forms;
mod sentences;
mod table;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::ebnf::{CLASSES, Grammar, Term};
use crate::sentences::{Sentence, derives, generate};

/// Errors about what no grammar can say: a repeated label, the order of imports, a second start
/// function, and names.
fn is_beyond_grammar(code: &str) -> bool {
    matches!(code, "E0109" | "E0110" | "E0111") || code >= "E0200"
}

fn syntax_error(sentence: &[&str]) -> Option<String> {
    let error = wgc::parse_str(sentence.join(" ")).err()?;
    let first = error.diagnostics().iter().find(|error| !is_beyond_grammar(error.code()));
    first.map(ToString::to_string)
}

/// Sentences of whole texts, and more of instructions, since those have the most choices.
fn sample(grammar: &Grammar, rng: &mut Rng) -> Sentence {
    let (before, rule, after): (&[&str], _, &[&str]) = match rng.u8(0..4) {
        0 => (&[], "text", &[]),
        1 => (&[], "field", &[]),
        2 => (&["(", "func"], "instr", &[")"]),
        _ => (&["(", "func"], "plain", &[")"]),
    };
    let mut sentence = before.to_vec();
    generate(grammar, &Term::Rule(rule), rng, &mut sentence);
    sentence.extend(after);
    sentence
}

#[test]
fn the_parser_takes_what_the_grammar_derives() {
    let (grammar, mut rng) = (ebnf::read(), Rng::with_seed(1));
    let mut unused: BTreeSet<&str> = ebnf::words().collect();
    for _ in 0..6_000 {
        let sentence = sample(&grammar, &mut rng);
        assert_eq!(syntax_error(&sentence), None, "{}", sentence.join(" "));
        sentence.iter().for_each(|token| _ = unused.remove(token));
    }
    assert!(unused.is_empty(), "no sentence held {unused:?}");
}

#[test]
fn the_parser_refuses_what_the_grammar_does_not_derive() {
    let (grammar, mut rng) = (ebnf::read(), Rng::with_seed(2));
    let literals = CLASSES.iter().flat_map(|(_, spellings)| spellings.iter().copied());
    let pools: [Vec<&str>; 2] = [ebnf::words().collect(), literals.collect()];
    let mut refused = 0;
    for _ in 0..3_000 {
        let mut sentence = sample(&grammar, &mut rng);
        let Some(at) = rng.choice(0..sentence.len()) else { continue };
        let pool = rng.choice(&pools).unwrap();
        match rng.u8(0..4) {
            0 => _ = sentence.remove(at),
            1 => sentence.insert(at, rng.choice(pool).unwrap()),
            2 => sentence[at] = rng.choice(pool).unwrap(),
            _ => {
                let other = sample(&grammar, &mut rng);
                sentence.splice(at..at, other);
            }
        }
        let error = syntax_error(&sentence);
        let text = sentence.join(" ");
        assert_eq!(error.is_none(), derives(&grammar, "text", &sentence), "{text}\n{error:?}");
        refused += usize::from(error.is_some());
    }
    assert!((1_500..2_950).contains(&refused), "{refused} were refused");
}

#[test]
fn every_row_of_the_table_is_in_the_grammar_and_in_the_parser() {
    let (grammar, mut rng) = (ebnf::read(), Rng::with_seed(3));
    let mut unseen: BTreeSet<&str> = table::rows().map(|row| row.name).collect();
    ebnf::words().for_each(|word| _ = unseen.remove(word));
    for _ in 0..150_000 {
        let mut sentence = vec!["(", "func"];
        generate(&grammar, &Term::Rule("plain"), &mut rng, &mut sentence);
        sentence.push(")");
        if unseen.remove(sentence[2]) {
            assert_eq!(syntax_error(&sentence), None, "{}", sentence.join(" "));
        }
    }
    assert!(unseen.is_empty(), "the grammar never derives {unseen:?}");
}

#[test]
fn the_book_lists_the_table() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/book/src/instructions.md");
    if std::env::var_os("WGC_BLESS").is_some() {
        std::fs::write(path, table::book_page()).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == table::book_page();
    assert!(is_current, "run `WGC_BLESS=1 cargo test --test grammar` to renew {path}");
}
