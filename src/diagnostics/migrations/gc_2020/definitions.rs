//! Types as they were once written: `optref`, bare fields, and imported types.

use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::language::Keyword;
use crate::syntax::nodes::{self, word};
use crate::syntax::{Kind, Node, typos};

pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    for form in fields.iter().flat_map(|field| field.nodes()) {
        match form.keyword() {
            Some(Keyword::Optref | Keyword::Ptr | Keyword::Ref) => reference(cx, form, found),
            Some(Keyword::Struct) if form.child(Keyword::Extend).is_none() => {
                bare_fields(cx, form, found)
            }
            Some(Keyword::Type) => linked_type(cx, form, found),
            _ => {}
        }
    }
}

fn reference(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let parts: Vec<Node> = nodes::items(form).take(4).collect();
    let (last, former, today) = match parts[..] {
        [keyword, _] if form.is(Keyword::Optref) => (keyword, "optref", "ref null"),
        [keyword, _] if form.is(Keyword::Ptr) => (keyword, "ptr", "ref"),
        [_, opt, _] if word(opt) == "opt" => (opt, "ref opt", "ref null"),
        _ => return,
    };
    let edits = vec![cx.editor.replace(parts[0].span().to(last.span()), today)];
    let span = form.span().to(last.span());
    let (former, today) = (format!("({former} …)"), format!("({today} …)"));
    found.add(SyntaxVersion::Gc2020.respelling(span, &former, &today, edits), span);
}

/// The type of a struct's member that is written without `field`, as in `(struct i32 (mut i64))`.
pub(super) fn bare_type(member: Node<'_>) -> Option<Node<'_>> {
    match member.keyword() {
        Some(Keyword::Mut) if member.child(Keyword::Field).is_some() => None,
        Some(Keyword::Mut | Keyword::Ref | Keyword::Optref | Keyword::Ptr) => Some(member),
        // `i32`, or `(i32)`
        _ if nodes::arguments(member).next().is_none() => {
            Some(nodes::items(member).next().unwrap_or(member))
                .filter(|&ty| typos::is_type_word(word(ty)))
        }
        _ => None,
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
    let short = |member: Node| cx.locator.excerpt(member.span().start);
    if let Some(inner) = form.child(Keyword::Type) {
        let remedy = "repeat that type's fields here, or hold a reference to it in one field";
        let error =
            SyntaxVersion::Gc2020.no_equivalent(short(inner), "a struct inside a struct", remedy);
        return found.add(error, form.span());
    }
    let Some(first) = nodes::arguments(form).find(|&member| bare_type(member).is_some()) else {
        return;
    };
    // Skip a struct with any other member: in `(struct $x i32)`, the fix would leave `$x` outside
    // its field.
    if nodes::arguments(form).all(|member| member.is(Keyword::Field) || bare_type(member).is_some())
    {
        let error = SyntaxVersion::Gc2020
            .error(short(first), "a struct's field now stands in `(field …)`")
            .fix("enclose each field in `(field …)`", field_keywords(form));
        found.add(error, form.span());
    }
}

/// Reports an imported or exported type: `(import "m" "t" (type $t))` or
/// `(type $t (export "t") …)`.
fn linked_type(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let is_link = |&node: &Node| matches!(node.keyword(), Some(Keyword::Import | Keyword::Export));
    // Before 1.0, `(import $f "m" "f" (type $t))` imported a function of that type.
    let is_signature =
        |link: Node| nodes::arguments(link).next().is_some_and(|first| first.kind() == Kind::Id);
    let around = form.parent().filter(is_link).filter(|&link| !is_signature(link));
    let Some(link) = around.or_else(|| nodes::arguments(form).find(is_link)) else { return };
    let (what, remedy) = match link.keyword() {
        Some(Keyword::Import) => (
            "an imported type",
            "define the same type in each module, since equal definitions are one type; for a host's type, use `externref`",
        ),
        _ => (
            "an exported type",
            "drop the export, and define the same type in each module: equal definitions are one type",
        ),
    };
    let span = cx.locator.excerpt(link.span().start);
    found.add(
        SyntaxVersion::Gc2020.no_equivalent(span, what, remedy),
        around.unwrap_or(form).span(),
    );
}
