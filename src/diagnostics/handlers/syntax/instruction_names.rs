//! What an unknown instruction was meant to be.

use super::{literals, operands};
use crate::base::{Span, clip, nearest};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Op, Space};
use crate::syntax::{Kind, Node, nodes};

/// The most names that are offered for one word.
const MAX_OFFERED: usize = 4;

const LOOP_NOTE: &str = "a loop with a condition is `(block $done (loop $again (br_if $done (i32.eqz CONDITION)) BODY (br $again)))`";

const NUMBERS: [&str; 4] = ["i32", "i64", "f32", "f64"];

/// What other languages call an operation, and what it is called here.
const SYNONYMS: [(&str, &str); 13] = [
    ("break", "br"),
    ("break_if", "br_if"),
    ("continue", "br"),
    ("goto", "br"),
    ("jump", "br"),
    ("ret", "return"),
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

/// Adds advice on an unknown instruction. `uses` are all the places where that word occurs.
pub(super) fn advise(cx: &FixContext, error: Diagnostic, uses: &[Span]) -> Diagnostic {
    /// Comparing a word with every instruction's name costs about this many steps of a search.
    const COST: usize = 5000;
    let word = &cx.text[uses[0].range()];
    let Some(keyword) = cx.node_at(uses[0].start).filter(|_| cx.may_search(COST)) else {
        return error;
    };
    let is_head = |span: Span| cx.text[..span.start as usize].ends_with('(');
    // Offers to replace each use with `code`, folded or flat like the code around it.
    let offer = |error: Diagnostic, advice: String, code: &str| {
        let edit = |&span: &Span| {
            Edit::replace(
                span,
                if is_head(span) { code.to_owned() } else { operands::in_style(cx, span, code) },
            )
        };
        error.suggest(advice, uses.iter().map(edit).collect())
    };
    if [Space::Memory, Space::Table].into_iter().any(|space| cx.has_item(space, word))
        && !is_head(uses[0])
    {
        return error.suggest(
            format!("a name starts with `$`: `${}`", clip(word)),
            uses.iter().map(|span| Edit::insert(span.start, "$")).collect(),
        );
    }
    if let Some(reader) = operands::reader(cx, uses[0], None) {
        let code = format!("{reader} ${word}");
        return offer(
            error,
            format!("the module has `${0}`: write `{reader} ${0}`", clip(word)),
            &code,
        );
    }
    if let Some((_, number)) = literals::foreign_literal(cx.text, uses[0]) {
        let code = format!(
            "{}.const {number}",
            if matches!(word, "true" | "false") { "i32" } else { "f64" }
        );
        return offer(error, format!("write `{code}`"), &code);
    }
    match word {
        "while" => return offer_loop(cx, error.note(LOOP_NOTE), keyword),
"for" => return error.note(LOOP_NOTE),
        "dup" => return offer_copy(cx, error, keyword),
        "swap" => return error.note("nothing reorders the stack: put both values in locals, and read them in the other order"),
        "null" => return error.note("a null has a type: `(ref.null $t)`, or `(ref.null none)` for any struct or array"),
        _ => {}
    }
    if let Some(note) = way_around(word) {
        return error.note(note);
    }
    meant(word).into_iter().fold(error, |error, name| {
        error.suggest(
            format!("did you mean `{name}`?"),
            uses.iter().map(|&span| Edit::replace(span, name)).collect(),
        )
    })
}

/// Offers to rewrite `(while condition body…)` as a `loop` in a `block`.
fn offer_loop(cx: &FixContext, error: Diagnostic, keyword: Node) -> Diagnostic {
    let edits = || {
        let form = keyword.parent().filter(|form| {
            nodes::items(*form).next() == Some(keyword) && cx.may_search(form.text().len())
        })?;
        let condition = nodes::following(keyword).next().filter(|it| it.kind() == Kind::Form)?;
        // Offer nothing if the body has a branch: the two new labels could change its target.
        let branches = nodes::descendants(form).any(|node| nodes::word(node).starts_with("br"));
        (!branches).then(|| {
            vec![
                Edit::replace(keyword.span(), "block $done (loop $again (br_if $done (i32.eqz"),
                Edit::insert(condition.span().end, "))"),
                Edit::insert(form.span().end - 1, " (br $again))"),
            ]
        })
    };
    error.suggest_some("write it so", edits())
}

/// Offers to rewrite `dup` as a `local.tee` and a `local.get` of a new local.
fn offer_copy(cx: &FixContext, error: Diagnostic, keyword: Node) -> Diagnostic {
    let error =
        error.note("a value is copied through a local: `local.tee $copy`, then `local.get $copy`");
    let edits = || {
        let at = keyword.span().start;
        let ty = cx.stacks.get(&at)?.1.last().map(|top| top.ty).filter(|&ty| cx.is_known(ty))?;
        let func = cx.func_at(at).filter(|func| cx.may_search(func.head.span.range().len()))?;
        let name = nodes::FreshNames::avoiding(cx.node_at(func.head.span.start)).like("$copy");
        let code = format!("local.tee {name}{}local.get {name}", cx.editor.gap(at));
        Some(vec![
            cx.add_to_header(func, &format!("(local {name} {})", cx.spell(ty)))?,
            Edit::replace(keyword.span(), code),
        ])
    };
    error.suggest_some("add such a local", edits())
}

/// Advice for an operation that its type does not have, such as `i32.neg`, or that lacks its type,
/// such as `add`.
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

/// The instruction with this name, or else those that add a suffix to it, if they are few:
/// `i32.div_s` and `i32.div_u` for `i32.div`.
fn completions(word: &str) -> Vec<&'static str> {
    if let Some(op) = Op::from_name(word.as_bytes()) {
        return vec![op.name()];
    }
    let goes_on = |name: &&str| name.strip_prefix(word).is_some_and(|rest| rest.starts_with('_'));
    let found: Vec<&str> = names().filter(goes_on).collect();
    if found.len() <= MAX_OFFERED { found } else { Vec::new() }
}

/// The instructions that `word` may mean: by a missing suffix (`i32.div`), a synonym (`i32.neq`), a
/// needless suffix (`i32.add_s`) or else a typo.
fn meant(word: &str) -> Vec<&'static str> {
    let (prefix, operation) = word.split_at(word.rfind('.').map_or(0, |dot| dot + 1));
    let synonym = SYNONYMS.iter().find(|(foreign, _)| *foreign == unsigned(operation));
    let sign = &operation[unsigned(operation).len()..];
    let translated = synonym.map(|(_, own)| format!("{prefix}{own}{sign}"));
    let spellings = [Some(word), translated.as_deref(), Some(unsigned(word))];
    let mut exact = spellings.into_iter().flatten().map(completions);
    exact.find(|found| !found.is_empty()).unwrap_or_else(|| misspelt(prefix, operation))
}

/// Finds the nearest instruction name. Names with the same prefix come first, since the prefix
/// gives the operands' type: `i64.ad` is taken for `i64.add`.
fn misspelt(prefix: &str, operation: &str) -> Vec<&'static str> {
    /// The shortest operation that is also looked up under other prefixes. A shorter one resembles
    /// too many names.
    const MIN_DISTINCT: usize = 5;
    let siblings: Vec<&str> = names().filter_map(|name| name.strip_prefix(prefix)).collect();
    if let Some(sibling) = nearest(operation, &siblings) {
        return completions(&format!("{prefix}{sibling}"));
    }
    let may_stray = siblings.is_empty() || operation.len() >= MIN_DISTINCT;
    Vec::from_iter(nearest(&format!("{prefix}{operation}"), names()).filter(|_| may_stray))
}
