//! Fixes for module fields that are written in the style of another language.

use std::fmt::Write;
use std::iter;

use crate::base::clip;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::lex::integer;
use crate::language::{Keyword, Space};
use crate::syntax::nodes;
use crate::syntax::{Kind, Node};

/// Offers `(type $p (struct …))` for a bare `(struct $p …)` or `(array $p …)`.
pub(super) fn offer_type_definition(cx: &FixContext, error: Diagnostic, form: Node) -> Diagnostic {
    let Some(keyword @ (Keyword::Struct | Keyword::Array)) = form.keyword() else { return error };
    let name = nodes::name(form);
    let opening =
        format!("(type {}", name.map_or(String::new(), |name| format!("{} ", name.text())));
    let advice = format!("a type is defined as `{}({} …))`", clip(&opening), keyword.word());
    let mut edits =
        vec![Edit::insert(form.span().start, opening), Edit::insert(form.span().end, ")")];
    edits.extend(name.map(|name| cx.editor.cut(name.span())));
    error.suggest(advice, edits)
}

/// Advises on `(elem $table $f)` and `(elem $f $g)`, whose first name is parsed as the segment's
/// own.
pub(super) fn offer_element_list(cx: &FixContext, error: Diagnostic, found: Node) -> Diagnostic {
    let is_named = |name: Node, space| cx.has_item(space, &name.spelling());
    let first_name = found
        .parent()
        .and_then(nodes::name)
        .filter(|name| nodes::following(*name).next() == Some(found));
    match first_name.filter(|_| nodes::is_index(found)) {
        Some(table) if is_named(table, Space::Table) => {
            let placement = format!("(table {}) (i32.const 0) func", table.text());
            error
                .label(table.span(), "this is read as the segment's own name")
                .suggest(format!("to fill the table from its start, write `{}`", clip(&placement)), vec![Edit::replace(table.span(), placement)])
        }
        Some(func) if is_named(func, Space::Func) => error
            .label(func.span(), "this is read as the segment's own name")
            .note("`(elem (i32.const 0) $f …)` fills a table, and `(elem declare func $f …)` only allows `ref.func`"),
        _ => error,
    }
}

/// Offers a string for numbers in a data segment: `"\01\02"` for `(data (i32.const 0) 1 2)`.
pub(super) fn offer_bytes(cx: &FixContext, error: Diagnostic, first: Node) -> Diagnostic {
    let numbers: Vec<Node> = iter::once(first)
        .chain(nodes::following(first))
        .take_while(|node| node.kind() == Kind::Number)
        .collect();
    let Some(last) = numbers.last() else { return error };
    let mut string = String::from('"');
    for number in &numbers {
        let Ok(byte) = integer::wrapping(number.text().as_bytes(), 8) else {
            return error.note("data is a string of bytes, the lowest first: the `i32` 1000 is `\"\\e8\\03\\00\\00\"`");
        };
        let _ = write!(string, "\\{:02x}", byte as u8);
    }
    string.push('"');
    let advice = format!("data is a string; as one byte each, these are `{}`", clip(&string));
    error.suggest(advice, vec![cx.editor.replace(first.span().to(last.span()), string)])
}
