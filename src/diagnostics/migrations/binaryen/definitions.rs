//! Type definitions as Binaryen wrote them before `sub` was settled.

use crate::diagnostics::Edit;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::syntax::Node;
use crate::syntax::nodes::{self, head};

pub(super) fn advise(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    if !nodes::defines_types(field.form) {
        return;
    }
    for form in field.nodes() {
        match head(form) {
            "struct_subtype" | "array_subtype" | "func_subtype" => subtype(cx, form, found),
            "array" => element_as_field(cx, form, found),
            _ => {}
        }
    }
}

/// `(struct_subtype field* $parent)`, with `data` or `func` for no parent.
fn subtype(cx: &FixContext, form: Node, found: &mut OldSyntax) {
    let (Some(keyword), Some(parent)) = (nodes::items(form).next(), nodes::arguments(form).last())
    else {
        return;
    };
    let kind = keyword.text().trim_end_matches("_subtype");
    let mut edits = vec![Edit::replace(keyword.span(), kind), cx.editor.remove(parent.span())];
    let today = if nodes::is_index(parent) {
        let sub = format!("sub {}", parent.text());
        edits.extend(enclose(form.span(), &sub));
        format!("({sub} ({kind} …))")
    } else if matches!(nodes::word(parent), "data" | "func" | "struct" | "array") {
        format!("({kind} …)")
    } else {
        return;
    };
    let (span, former) = (form.span().to(keyword.span()), format!("({} …)", keyword.text()));
    found.add(SyntaxVersion::Binaryen.respelling(span, &former, &today, edits), span);
}

/// `(array (field (mut i8)))`
fn element_as_field(cx: &FixContext, array: Node, found: &mut OldSyntax) {
    let Some(form) = nodes::child(array, "field") else { return };
    if let [ty] = nodes::arguments(form).collect::<Vec<_>>()[..] {
        let error = SyntaxVersion::Binaryen
            .error(form.span(), "an array's element type stands without `field`")
            .fix("remove `field` from the array", cx.editor.unwrap(form, ty, ""));
        found.add(error, form.span());
    }
}
