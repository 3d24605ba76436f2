//! What an unknown instruction or type was meant to be.

use crate::ast::{Abstract, ValType};
use crate::base::nearest;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::Op;

/// The most names that are offered for one word.
const MAX_OFFERED: usize = 4;

const NUMBERS: [&str; 4] = ["i32", "i64", "f32", "f64"];

/// What other languages call an operation, and what it is called here.
const SYNONYMS: [(&str, &str); 14] = [
    ("break", "br"),
    ("break_if", "br_if"),
    ("continue", "br"),
    ("goto", "br"),
    ("jump", "br"),
    ("ret", "return"),
    ("while", "loop"),
    ("trap", "unreachable"),
    ("neq", "ne"),
    ("lte", "le"),
    ("gte", "ge"),
    ("mod", "rem"),
    ("length", "len"),
    ("size", "len"),
];

fn names() -> impl Iterator<Item = &'static str> {
    Op::all().iter().map(|op| op.name())
}

pub(super) fn for_instruction(text: &str, error: Diagnostic) -> Diagnostic {
    let span = error.span();
    let word = &text[span.range()];
    if let Some(note) = way_around(word) {
        return error.note(note);
    }
    meant(word).into_iter().fold(error, |error, name| {
        error.suggest(format!("did you mean `{name}`?"), vec![Edit::replace(span, name)])
    })
}

/// Advice for an operation that people look for under a type that lacks it, or under none.
fn way_around(word: &str) -> Option<String> {
    let (ty, operation) = word.split_once('.').unwrap_or(("", word));
    let under = |ty: &&str| completions(&format!("{ty}.{operation}"));
    let others: Vec<&str> = NUMBERS.iter().flat_map(under).take(MAX_OFFERED).collect();
    let others = others.join("`, `");
    Some(match (ty, operation) {
        ("i32" | "i64", "neg") => {
            format!("to negate an integer, subtract it from 0 with `{ty}.sub`")
        }
        ("i32" | "i64", "not") => {
            format!("`{ty}.eqz` negates a truth value, and `{ty}.xor` with -1 flips every bit")
        }
        _ if others.is_empty() || !completions(word).is_empty() => return None,
        ("", _) => format!("an instruction's name starts with its type: `{others}`"),
        _ if NUMBERS.contains(&ty) && completions(unsigned(word)).is_empty() => {
            format!("`{ty}` has no such operation; other types have `{others}`")
        }
        _ => return None,
    })
}

/// The name without its `_s` or `_u`.
fn unsigned(word: &str) -> &str {
    word.strip_suffix("_s").or(word.strip_suffix("_u")).unwrap_or(word)
}

/// The instruction of this name, or else the few whose names go on from it.
fn completions(word: &str) -> Vec<&'static str> {
    if let Some(op) = Op::from_name(word.as_bytes()) {
        return vec![op.name()];
    }
    let goes_on = |name: &&str| name.strip_prefix(word).is_some_and(|rest| rest.starts_with('_'));
    let found: Vec<&str> = names().filter(goes_on).collect();
    if found.len() <= MAX_OFFERED { found } else { Vec::new() }
}

fn meant(word: &str) -> Vec<&'static str> {
    let (prefix, operation) = word.split_at(word.rfind('.').map_or(0, |dot| dot + 1));
    let synonym = SYNONYMS.iter().find(|(foreign, _)| *foreign == unsigned(operation));
    let sign = &operation[unsigned(operation).len()..];
    let translated = synonym.map(|(_, own)| format!("{prefix}{own}{sign}"));
    let spellings = [Some(word), translated.as_deref(), Some(unsigned(word))];
    let mut exact = spellings.into_iter().flatten().map(completions);
    exact.find(|found| !found.is_empty()).unwrap_or_else(|| misspelt(prefix, operation))
}

/// The prefix says what the operands are, so it is the last thing to doubt.
fn misspelt(prefix: &str, operation: &str) -> Vec<&'static str> {
    /// An operation with a shorter name is near too many others.
    const MIN_DISTINCT: usize = 5;
    let siblings: Vec<&str> = names().filter_map(|name| name.strip_prefix(prefix)).collect();
    if let Some(sibling) = nearest(operation, &siblings) {
        return completions(&format!("{prefix}{sibling}"));
    }
    let may_stray = siblings.is_empty() || operation.len() >= MIN_DISTINCT;
    Vec::from_iter(nearest(&format!("{prefix}{operation}"), names()).filter(|_| may_stray))
}

/// The value type that `word` misspells, or that other languages call so.
pub(super) fn value_type(word: &str) -> Option<&'static str> {
    Some(match word {
        "int" | "uint" | "u32" | "s32" | "bool" | "char" | "u8" | "u16" | "ptr" => "i32",
        "long" | "u64" | "s64" => "i64",
        "float" => "f32",
        "double" => "f64",
        _ => {
            let numeric = ValType::NUMERIC.iter().map(|row| row.1);
            nearest(word, numeric.chain(Abstract::SPELLINGS.iter().map(|row| row.2)))?
        }
    })
}
