//! The tables of former spellings: `fix` does what each row says, and the book lists them all.

use std::fmt::Write;
use std::{env, fs};

use crate::{assert_none, binary, fix};

const NAMES: &str = include_str!("../../grammar/former-names.tsv");
const DRAFT: &str = include_str!("../../grammar/draft-instructions.tsv");
const FORMS: &str = include_str!("former-forms.tsv");
const INSTRUCTIONS: &str = include_str!("../../grammar/instructions.tsv");

/// Each era's name in the tables, and its heading.
const ERAS: [(&str, &str); 6] = [
    ("early", "Before WebAssembly 1.0"),
    ("proposal", "Proposals, before they became standard"),
    ("overview", "The GC design of 2020 and 2021"),
    ("draft", "The GC draft of 2022"),
    ("binaryen", "Binaryen's dialect, and other tools'"),
    ("declaration", "Missing declarations"),
];

const INTRODUCTION: &str = "\
<!-- Generated from the tables that tests/fix/eras.rs names: run `WGC_BLESS=1 cargo test --test fix`. -->

# Each era's spelling

What [`wgc fix`](fix.md) rewrites. Each era lists its forms by example, and then the words that are
only replaced. A type that the old form lacks, such as `anyref` in a `br_on_cast`, comes from the
operand. Flat and folded code are rewritten alike.
";

struct Row {
    era: &'static str,
    former: &'static str,
    today: &'static str,
}

fn columns(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table.lines().filter(|line| !line.starts_with('#')).map(|line| line.split('\t').collect())
}

fn words() -> impl Iterator<Item = Row> {
    let listed = columns(NAMES).map(|row| Row { era: row[0], former: row[1], today: row[2] });
    let of_draft = columns(DRAFT).map(|row| Row { era: "draft", former: row[1], today: row[0] });
    listed.chain(of_draft.filter(|row| row.former != row.today))
}

/// Each with the module around it.
fn forms() -> impl Iterator<Item = (Row, &'static str)> {
    columns(FORMS).map(|row| (Row { era: row[0], former: row[1], today: row[2] }, row[3]))
}

#[test]
fn each_former_word_becomes_one_of_today() {
    let is_instruction = |name| columns(INSTRUCTIONS).any(|row| row[0] == name);
    for Row { former, today, .. } in words() {
        let name = today.split(' ').next().unwrap();
        assert!(!is_instruction(former) && (is_instruction(name) || name == "funcref"), "{former}");
        for module in ["(func _)", "(func (_ (unreachable)))"] {
            // Without its immediates the instruction is incomplete, but no longer unknown.
            let fixed = fix(&module.replace('_', former));
            assert_eq!(fixed.text, module.replace('_', today));
        }
    }
}

#[test]
fn each_former_form_becomes_what_is_shown() {
    let on_one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut with_proposal = wgc::Options::default();
    with_proposal.features = "stack-switching".parse().unwrap();
    assert_none(forms().filter_map(|(row, module)| {
        let fixed = fix(&module.replacen('_', row.former, 1)).text;
        let is_right = on_one_line(&fixed) == module.replacen('_', row.today, 1);
        (!is_right || binary(&fixed).is_err() && wgc::assemble(&fixed, &with_proposal).is_err())
            .then(|| format!("{}: {fixed}", row.former))
    }));
}

fn book_page() -> String {
    let forms: Vec<Row> = forms().map(|(row, _)| row).collect();
    let words: Vec<Row> = words().collect();
    assert!(forms.iter().chain(&words).all(|row| ERAS.iter().any(|(era, _)| *era == row.era)));
    let mut page = INTRODUCTION.to_owned();
    for (era, heading) in ERAS {
        writeln!(page, "\n## {heading}").unwrap();
        for (kind, rows) in [("form", &forms), ("word", &words)] {
            let rows = rows.iter().filter(|row| row.era == era);
            let lines: String =
                rows.map(|row| format!("| `{}` | `{}` |\n", row.former, row.today)).collect();
            if !lines.is_empty() {
                write!(page, "\n| {kind} | today |\n|---|---|\n{lines}").unwrap();
            }
        }
    }
    page
}

#[test]
fn the_book_lists_the_tables() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/book/src/eras.md");
    if env::var_os("WGC_BLESS").is_some() {
        fs::write(path, book_page()).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == book_page();
    assert!(is_current, "run `WGC_BLESS=1 cargo test --test fix` to renew {path}");
}
