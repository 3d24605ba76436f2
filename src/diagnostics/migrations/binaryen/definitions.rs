//! Binaryen's type definitions from before `sub` was standardised.

use super::nominal;
use crate::base::Span;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::old_syntax::OldSyntax;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::Keyword;
use crate::syntax::Node;
use crate::syntax::nodes;

pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    let mut subtypes = Vec::new();
    for form in fields.iter().filter(|it| nodes::defines_types(it.form)).flat_map(Field::nodes) {
        match form.keyword() {
            Some(keyword) if keyword.without_subtype().is_some() => {
                subtypes.extend(subtype(cx, form))
            }
            Some(Keyword::Array) => element_as_field(cx, form, found),
            _ => {}
        }
    }
    let fixes = subtypes.iter().flat_map(|error| &error.fixes);
    let edits: Vec<Edit> = fixes.flat_map(|fix| fix.edits.clone()).collect();
    let ambiguity = if subtypes.is_empty() { None } else { nominal::ambiguity(cx, edits) };
    subtypes.iter().for_each(|error| found.explain(error.span()));
    for error in ambiguity.map_or(subtypes, |error| vec![error]) {
        let explains = Span::at(error.span().start);
        found.add(error, explains);
    }
}

/// Rewrites `(struct_subtype field* $parent)` as `(sub $parent (struct field*))`, and likewise for
/// arrays and functions. A parent such as `data` or `func` means that there is no supertype.
fn subtype(cx: &FixContext, form: Node) -> Option<Diagnostic> {
    let (keyword, parent) = (nodes::items(form).next()?, nodes::arguments(form).last()?);
    let kind = form.keyword()?.without_subtype()?.word();
    let mut edits = vec![Edit::replace(keyword.span(), kind), cx.editor.remove(parent.span())];
    let today = if nodes::is_index(parent) {
        let sub = format!("sub {}", parent.text());
        edits.extend(enclose(form.span(), &sub));
        format!("({sub} ({kind} …))")
    } else if matches!(nodes::word(parent), "data" | "func" | "struct" | "array") {
        format!("({kind} …)")
    } else {
        return None;
    };
    let (span, former) = (form.span().to(keyword.span()), format!("({} …)", keyword.text()));
    Some(SyntaxVersion::Binaryen.respelling(span, &former, &today, edits))
}

/// Rewrites `(array (field (mut i8)))` as `(array (mut i8))`.
fn element_as_field(cx: &FixContext, array: Node, found: &mut OldSyntax) {
    let Some(form) = array.child(Keyword::Field) else { return };
    if let [ty] = nodes::arguments(form).collect::<Vec<_>>()[..] {
        let error = SyntaxVersion::Binaryen
            .error(form.span(), "an array's element type stands without `field`")
            .fix("remove `field` from the array", cx.editor.unwrap(form, ty, ""));
        found.add(error, form.span());
    }
}
