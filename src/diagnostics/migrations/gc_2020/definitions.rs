//! Types as they were once written: `optref`, bare fields, and imported types.

use crate::base::Span;
use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::language::lex;
use crate::syntax::nodes::{self, head, word};
use crate::syntax::{Kind, Node, typos};

pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    for form in fields.iter().flat_map(|field| field.nodes()) {
        match head(form) {
            "optref" | "ptr" | "ref" => reference(cx, form, found),
            "struct" if nodes::child(form, "extend").is_none() => bare_fields(cx, form, found),
            "type" => linked_type(cx, form, found),
            _ => {}
        }
    }
}

fn reference(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let parts: Vec<Node> = nodes::items(form).take(4).collect();
    let (last, former, today) = match parts[..] {
        [keyword, _] if word(keyword) == "optref" => (keyword, "optref", "ref null"),
        [keyword, _] if word(keyword) == "ptr" => (keyword, "ptr", "ref"),
        [_, opt, _] if word(opt) == "opt" => (opt, "ref opt", "ref null"),
        _ => return,
    };
    let edits = vec![cx.editor.replace(parts[0].span().to(last.span()), today)];
    let span = form.span().to(last.span());
    let (former, today) = (format!("({former} …)"), format!("({today} …)"));
    found.add(SyntaxVersion::Gc2020.respelling(span, &former, &today, edits), span);
}

/// The type of a struct's member that is written without `field`.
pub(super) fn bare_type(member: Node<'_>) -> Option<Node<'_>> {
    match head(member) {
        "mut" if nodes::child(member, "field").is_some() => None,
        "mut" | "ref" | "optref" | "ptr" => Some(member),
        // `(i32)`
        keyword if nodes::arguments(member).next().is_none() && typos::is_type_word(keyword) => {
            nodes::items(member).next()
        }
        _ => Some(member).filter(|&member| typos::is_type_word(word(member))),
    }
}

pub(super) fn field_keywords(form: Node) -> Vec<Edit> {
    let edits = |member| match bare_type(member) {
        Some(ty) if ty == member => enclose(ty.span(), "field"),
        Some(ty) => vec![Edit::insert(ty.span().start, "field ")],
        None => Vec::new(),
    };
    nodes::arguments(form).flat_map(edits).collect()
}

fn bare_fields(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let short = |member: Node| lex::form_at(cx.text, member.span().start);
    if let Some(inner) = nodes::child(form, "type") {
        let remedy = "repeat that type's fields here, or hold a reference to it in one field";
        let error =
            SyntaxVersion::Gc2020.no_equivalent(short(inner), "a struct inside a struct", remedy);
        return found.add(error, form.span());
    }
    let Some(first) = nodes::arguments(form).find(|&member| bare_type(member).is_some()) else {
        return;
    };
    // In `(struct $x i32)`, a name would be left outside its field.
    if nodes::arguments(form).all(|member| head(member) == "field" || bare_type(member).is_some()) {
        let error = SyntaxVersion::Gc2020
            .error(short(first), "a struct's field now stands in `(field …)`")
            .fix("enclose each field in `(field …)`", field_keywords(form));
        found.add(error, form.span());
    }
}

/// A type that is imported or exported, in the type's form or around it.
fn linked_type(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let is_link = |&node: &Node| matches!(head(node), "import" | "export");
    // In `(import "m" "f" (type $t))` of the time before 1.0, the type is a function's.
    let is_signature =
        |link: Node| nodes::arguments(link).next().is_some_and(|first| first.kind() == Kind::Id);
    let around = form.parent().filter(is_link).filter(|&link| !is_signature(link));
    let Some(link) = around.or_else(|| nodes::arguments(form).find(is_link)) else { return };
    let (what, remedy) = match head(link) {
        "import" => (
            "an imported type",
            "define the same type in each module, since equal definitions are one type; for a host's type, use `externref`",
        ),
        _ => (
            "an exported type",
            "drop the export, and define the same type in each module: equal definitions are one type",
        ),
    };
    let span: Span = lex::form_at(cx.text, link.span().start);
    found.add(
        SyntaxVersion::Gc2020.no_equivalent(span, what, remedy),
        around.unwrap_or(form).span(),
    );
}
