//! Type definitions as Binaryen wrote them before `sub` was settled.

use crate::advice::editor::enclose;
use crate::advice::era::Era;
use crate::advice::field::Field;
use crate::advice::findings::Findings;
use crate::advice::nodes::{self, head};
use crate::advice::scene::Scene;
use crate::diagnostic::Edit;
use crate::syntax::Node;

pub(super) fn advise(scene: &Scene, field: &Field, findings: &mut Findings) {
    if !nodes::defines_types(field.form) {
        return;
    }
    for form in field.nodes() {
        match head(form) {
            "struct_subtype" | "array_subtype" | "func_subtype" => subtype(scene, form, findings),
            "array" => element_as_field(scene, form, findings),
            _ => {}
        }
    }
}

/// `(struct_subtype field* $parent)`, with `data` or `func` for no parent.
fn subtype(scene: &Scene, form: Node, findings: &mut Findings) {
    let (Some(keyword), Some(parent)) = (nodes::items(form).next(), nodes::arguments(form).last())
    else {
        return;
    };
    let kind = keyword.text().trim_end_matches("_subtype");
    let mut edits = vec![Edit::replace(keyword.span(), kind), scene.editor.remove(parent.span())];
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
    findings.add(Era::Binaryen.respelling(span, &former, &today, edits), span);
}

/// `(array (field (mut i8)))`
fn element_as_field(scene: &Scene, array: Node, findings: &mut Findings) {
    let Some(form) = nodes::child(array, "field") else { return };
    if let [ty] = nodes::arguments(form).collect::<Vec<_>>()[..] {
        let error = Era::Binaryen
            .error(form.span(), "an array's element type stands without `field`")
            .fix("remove `field` from the array", scene.editor.unwrap(form, ty, ""));
        findings.add(error, form.span());
    }
}
