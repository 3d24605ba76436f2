//! Makes the VS Code extension's TextMate grammar from the instruction table.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

const TABLE: &str = include_str!("../../grammar/instructions.tsv");
const GRAMMAR: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/editors/vscode/syntaxes/wat.tmLanguage.json");

const IDCHAR: &str = r"[0-9A-Za-z!#$%&'*+\-./:<=>?@\\^_`|~]";

const DECLARATIONS: &str = "module component func type rec sub struct array cont field param \
    result local global table memory tag elem data start import export item offset ref \
    describes descriptor pagesize";
const MODIFIERS: &str = "mut final null shared exact declare seqcst acqrel";
/// Parts of instructions that have no row of their own.
const CLAUSES: &str = "then do on catch_ref catch_all_ref";
const TYPES: &str = "[if](?:32|64) i8 i16 v128 i8x16 i16x8 [if]32x4 [if]64x2 \
    (?:any|eq|i31|struct|array|func|extern|exn|cont)(?:ref)? \
    none no(?:func|extern|exn|cont) null(?:func|extern|exn|cont)?ref";
const NUMBERS: &str = r"[+-]?0x\h[\h_]*(?:\.[\h_]*)?(?:[pP][+-]?[\d_]+)?
    [+-]?\d[\d_]*(?:\.[\d_]*)?(?:[eE][+-]?[\d_]+)? [+-]?inf [+-]?nan(?::0x[\h_]+)?";

#[test]
fn the_grammar_follows_the_instruction_table() {
    let grammar = format!("{:#}\n", grammar());
    if std::env::var_os("WGC_BLESS").is_some() {
        fs::write(GRAMMAR, &grammar).unwrap();
    }
    let is_current = fs::read_to_string(GRAMMAR).unwrap() == grammar;
    assert!(is_current, "run `WGC_BLESS=1 cargo test --test lsp textmate` to renew {GRAMMAR}");
}

/// A pattern for a whole token that is one of `choices`.
fn one_of(choices: &str) -> String {
    let choices: Vec<&str> = choices.split_whitespace().collect();
    format!("(?<!{IDCHAR})(?:{})(?!{IDCHAR})", choices.join("|"))
}

fn rule(scope: &str, pattern: String) -> Value {
    json!({"name": format!("{scope}.wat"), "match": pattern})
}

/// A rule for the instructions without a dot, and one for each family such as `i32.`.
fn instructions() -> Vec<Value> {
    let mut families: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for row in TABLE.lines().filter(|row| !row.starts_with('#')) {
        let name = row.split('\t').next().unwrap();
        let (family, rest) = name.split_once('.').unwrap_or(("", name));
        families.entry(family).or_default().push(rest.replace('.', r"\."));
    }
    let family_rule = |(family, names): (&str, Vec<String>)| match family {
        "" => rule("keyword.control", one_of(&format!("{} {CLAUSES}", names.join(" ")))),
        _ => rule(
            "keyword.other.instruction",
            one_of(&format!(r"{family}\.(?:{})", names.join("|"))),
        ),
    };
    families.into_iter().map(family_rule).collect()
}

fn grammar() -> Value {
    let escapes = [
        rule("constant.character.escape", r#"\\(?:[tnr"'\\]|\h{2}|u\{[\h_]+\})"#.into()),
        rule("invalid.illegal.escape", r"\\.".into()),
    ];
    let quoted = |scope: &str, start: &str| json!({"name": format!("{scope}.wat"), "begin": start, "end": "\"|$", "patterns": escapes});
    json!({
        "comment": "Made from grammar/instructions.tsv by tests/lsp/textmate.rs. Do not edit.",
        "name": "WebAssembly Text",
        "scopeName": "source.wat",
        "patterns": [
            rule("comment.line.double-semicolon", ";;.*".into()),
            {"include": "#block-comment"},
            quoted("variable.other", r#"\$""#),
            quoted("string.quoted.double", "\""),
            rule("variable.other", format!(r"\${IDCHAR}+")),
            rule("entity.name.tag.annotation", format!(r"(?<=\()@{IDCHAR}+")),
            {"include": "#instructions"},
            // `func`, `struct` and `array` are types too, where they open no form.
            rule("storage.type", format!(r"(?<=\(){}", one_of(DECLARATIONS))),
            rule("storage.modifier", one_of(MODIFIERS)),
            rule("support.type", one_of(TYPES)),
            {
                "match": one_of(r"(offset=|align=)(0x[\h_]+|[\d_]+)"),
                "captures": {
                    "1": {"name": "entity.other.attribute-name.wat"},
                    "2": {"name": "constant.numeric.wat"},
                },
            },
            rule("constant.numeric", one_of(NUMBERS)),
        ],
        "repository": {
            "block-comment": {
                "name": "comment.block.wat",
                "begin": r"\(;",
                "end": r";\)",
                "patterns": [{"include": "#block-comment"}],
            },
            "instructions": {"patterns": instructions()},
        },
    })
}
