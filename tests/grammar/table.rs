//! The rows of `grammar/instructions.tsv`, and the book's page of them.

use std::fmt::Write;

const TABLE: &str = include_str!("../../grammar/instructions.tsv");

pub struct Row {
    pub name: &'static str,
    opcode: &'static str,
    pub immediates: &'static str,
    stack: &'static str,
    feature: &'static str,
    operands: &'static str,
    summary: &'static str,
}

pub fn rows() -> impl Iterator<Item = Row> {
    TABLE.lines().filter(|line| !line.starts_with('#')).map(|line| {
        let columns: Vec<&str> = line.split('\t').collect();
        let [name, opcode, immediates, stack, feature, _, operands, summary] = columns[..] else {
            panic!("{line}")
        };
        Row { name, opcode, immediates, stack, feature, operands, summary }
    })
}

const INTRODUCTION: &str = "\
<!-- Generated from grammar/instructions.tsv: run `WGC_BLESS=1 cargo test --test grammar`. -->

# Instructions

Every instruction, under the [feature](configuration.md#features) that it needs. Opcodes are hexadecimal; the
number after a prefix byte is written as LEB128. `addr` is the address type of the memory or table
named, and `t*` is any list of types. `grammar/wat.ebnf` spells out each kind of immediates.
`wgc explain array.copy` prints one instruction's entry.
";

const HEADER: &str = "\
| name | immediates | stack | operands | what it does | opcode |
|---|---|---|---|---|---|";

pub fn book_page() -> String {
    let mut features: Vec<&str> = Vec::new();
    for row in rows() {
        if !features.contains(&row.feature) {
            features.push(row.feature);
        }
    }
    let mut page = INTRODUCTION.to_owned();
    for feature in features {
        let title = if feature == "-" { "Always there".into() } else { format!("`{feature}`") };
        writeln!(page, "\n## {title}\n\n{HEADER}").unwrap();
        for Row { name, opcode, immediates, stack, operands, summary, .. } in
            rows().filter(|row| row.feature == feature)
        {
            let kind = immediates.split(':').next().filter(|&kind| kind != "-").unwrap_or_default();
            // A suffix such as `:label` is for the build.
            let words = stack.split(' ').map(|word| word.split(':').next().unwrap());
            let stack = words.collect::<Vec<_>>().join(" ");
            let operands = if operands == "-" { "" } else { operands };
            writeln!(
                page,
                "| `{name}` | {kind} | `{stack}` | {operands} | {summary} | `{opcode}` |"
            )
            .unwrap();
        }
    }
    page
}
