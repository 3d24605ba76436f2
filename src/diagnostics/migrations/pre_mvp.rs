//! Forms from before WebAssembly 1.0, and from early versions of later proposals. `version.rs`
//! handles the keywords that were only renamed.

use super::changed_meaning;
use super::field::Field;
use super::old_syntax::OldSyntax;
use super::version::SyntaxVersion;
use crate::ast::Abstract;
use crate::base::Span;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Keyword, Op, Space};
use crate::syntax::nodes::{self, InstrNode, word};
use crate::syntax::{Kind, Node, typos};

/// Adds an error for each such form. `found` must be empty, since any error in it is taken as a
/// sign of text from 2016.
pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    fields.iter().for_each(|field| until_2016(field, found));
    let is_old_import =
        |field: &Field| field.form.is(Keyword::Import) && nodes::name(field.form).is_some();
    if !found.errors.is_empty()
        && let Some((place, meaning)) =
            changed_meaning::in_2016(cx, fields.iter().any(is_old_import))
    {
        found.doubt_all(place, &format!("in text that old, {meaning}: mend this first"));
    }
    fields.iter().for_each(|field| later(cx, field, found));
}

/// Reports the forms that were removed in late 2016, such as `if_else` and `call_import`.
fn until_2016(field: &Field, found: &mut OldSyntax) {
    for &instr in &field.code {
        match instr.name {
            "if_else" => bare_arms(instr, found),
            "call_import" => call_import(instr, found),
            _ => {}
        }
    }
    link(field.form, found);
}

fn later(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    for &instr in &field.code {
        match instr.name {
            "block" | "loop" | "if_else" => bare_result(instr, found),
            "if" => {
                bare_result(instr, found);
                bare_arms(instr, found);
            }
            "call_indirect" => {
                // In `call_indirect $t`, the name was a type's. Today it is a table's.
                if let [name] = instr.immediates().collect::<Vec<_>>()[..]
                    && name.kind() == Kind::Id
                    && cx.type_index(name).is_some()
                    && cx.index(Space::Table, name).is_none()
                {
                    found.add(bare_signature(instr, name), instr.opening());
                }
            }
            "f32.const" | "f64.const" => infinity(instr, found),
            "ref.is_null" => typed_null_test(cx, instr, found),
            "select" => typed_select(instr, found),
            "resume" | "resume_throw" => tag_handlers(instr, found),
            "br_on_exn" | "unwind" => {
                let (span, what) = (instr.keyword.span(), format!("`{}`", instr.name));
                let remedy = "use `try_table`, whose clauses branch by tag, and `throw_ref`";
                found.add(
                    SyntaxVersion::Proposal.no_equivalent(span, &what, remedy),
                    instr.opening(),
                );
            }
            _ => {}
        }
    }
    match field.form.keyword() {
        Some(Keyword::Event) => event(field.form, found),
        Some(Keyword::Export | Keyword::Import) => {
            field.form.child(Keyword::Event).into_iter().for_each(|it| event(it, found))
        }
        _ => {}
    }
}

/// The condition and the arms of a folded `if` that has no `(then …)`: `(if (local.get 0) (nop))`.
fn unmarked_parts(instr: InstrNode<'_>) -> Option<Vec<Node<'_>>> {
    let parts: Vec<Node> = instr.folded_operands().collect();
    let is_part = |&part: &Node| part.kind() == Kind::Form && !part.is(Keyword::Then);
    (matches!(instr.name, "if" | "if_else") && parts.len() >= 2 && parts.iter().all(is_part))
        .then_some(parts)
}

/// Whether some folded `if` lacks `(then …)`. Its condition and arms are told apart by position, so
/// other repairs must not add or remove an operand yet.
pub(super) fn has_bare_arms(field: &Field) -> bool {
    field.code.iter().any(|&instr| unmarked_parts(instr).is_some())
}

/// Rewrites `(if (local.get 0) (nop) (nop))` as `(if (local.get 0) (then (nop)) (else (nop)))`.
fn bare_arms(instr: InstrNode, found: &mut OldSyntax) {
    let Some(parts) = unmarked_parts(instr).filter(|_| !instr.has_misspelt_part()) else { return };
    let (arms, other) = match &parts[1..] {
        [arms @ .., last] if last.folded_op() == Some(Op::Else) => (arms, None),
        [_, last] => (&parts[1..2], Some(last)),
        arms => (arms, None),
    };
    let (Some(first), Some(last)) = (arms.first(), arms.last()) else { return };
    let mut edits = enclose(first.span().to(last.span()), "then");
    edits.extend(other.into_iter().flat_map(|arm| enclose(arm.span(), "else")));
    edits.extend((instr.name != "if").then(|| Edit::replace(instr.keyword.span(), "if")));

    let error = Diagnostic::new(
        Code::MissingThen,
        instr.keyword.span(),
        "this folded `if` has no `(then …)`",
    )
    .note("today it reads `(if (condition) (then …) (else …))`")
    .note(
        "before WebAssembly 1.0, and in Binaryen's dialect, an arm of one instruction stood bare",
    );
    // The fix is uncertain with an annotation, which may expand to the condition or an arm.
    let has_annotation = instr
        .form
        .iter()
        .flat_map(|form| form.children())
        .any(|node| node.kind() == Kind::Annotation);
    let error = match other {
        _ if arms.len() > 1 || has_annotation => {
            error.suggest("enclose what follows the condition in `(then …)`", edits)
        }
        Some(_) => error.fix("enclose the arms in `(then …)` and `(else …)`", edits),
        None => error.fix("enclose the arm in `(then …)`", edits),
    };
    found.add(error, instr.opening());
}

/// Rewrites `block i32`, the spelling until 2017, as `block (result i32)`.
fn bare_result(instr: InstrNode, found: &mut OldSyntax) {
    let mut types = instr.immediates().skip_while(|label| label.kind() == Kind::Id);
    let (Some(ty), None) = (types.next(), types.next()) else { return };
    if matches!(word(ty), "i32" | "i64" | "f32" | "f64") {
        let former = format!("{} {}", instr.name, ty.text());
        let today = format!("{} (result {})", instr.name, ty.text());
        let error = SyntaxVersion::PreMvp.respelling(
            ty.span(),
            &former,
            &today,
            enclose(ty.span(), "result"),
        );
        found.add(error, instr.span());
    }
}

/// Rewrites `call_indirect $t` as `call_indirect (type $t)`.
pub(super) fn bare_signature(instr: InstrNode, ty: Node) -> Diagnostic {
    let former = format!("call_indirect {}", ty.text());
    let today = format!("call_indirect (type {})", ty.text());
    SyntaxVersion::PreMvp.respelling(instr.head(), &former, &today, enclose(ty.span(), "type"))
}

fn call_import(instr: InstrNode, found: &mut OldSyntax) {
    let span = instr.keyword.span();
    let error = if instr.first_immediate().is_some_and(|callee| callee.kind() == Kind::Id) {
        SyntaxVersion::PreMvp.respelling(
            span,
            instr.name,
            "call",
            vec![Edit::replace(span, "call")],
        )
    } else {
        let note = "imports and functions now share their indices, the imports first";
        SyntaxVersion::PreMvp.error(span, "`call_import` is now written `call`").note(note)
    };
    found.add(error, instr.opening());
}

fn infinity(instr: InstrNode, found: &mut OldSyntax) {
    let Some(value) = instr.first_immediate() else { return };
    if let sign @ ("" | "+" | "-") = value.text().strip_suffix("infinity").unwrap_or("?") {
        let today = format!("{sign}inf");
        let edits = vec![Edit::replace(value.span(), &today)];
        found.add(
            SyntaxVersion::PreMvp.respelling(value.span(), value.text(), &today, edits),
            value.span(),
        );
    }
}

fn typed_null_test(cx: &FixContext, instr: InstrNode, found: &mut OldSyntax) {
    let is_heap_type = |&ty: &Node| Abstract::from_keyword(word(ty)).is_some();
    if let Some(ty) = instr.first_immediate().filter(is_heap_type) {
        let former = format!("ref.is_null {}", ty.text());
        let edits = vec![cx.editor.remove(ty.span())];
        found.add(
            SyntaxVersion::Proposal.respelling(instr.head(), &former, instr.name, edits),
            ty.span(),
        );
    }
}

/// Rewrites `select externref`, which V8 prints, as `select (result externref)`.
fn typed_select(instr: InstrNode, found: &mut OldSyntax) {
    let [ty] = instr.immediates().take(2).collect::<Vec<_>>()[..] else { return };
    let is_shorthand = Abstract::from_shorthand(word(ty)).is_some();
    if is_shorthand || typos::is_number_type(word(ty)) || ty.is(Keyword::Ref) {
        let written = nodes::on_one_line(ty);
        let (former, today) = (format!("select {written}"), format!("select (result {written})"));
        let error =
            SyntaxVersion::V8.respelling(ty.span(), &former, &today, enclose(ty.span(), "result"));
        found.add(error, instr.span());
    }
}

/// Rewrites `(tag $yield $label)`, a handler of stack switching until 2024, as `(on $yield $label)`.
fn tag_handlers(instr: InstrNode, found: &mut OldSyntax) {
    let is_handler = |form: &Node| form.is(Keyword::Tag) && nodes::arguments(*form).count() == 2;
    for keyword in instr.immediates().filter(is_handler).filter_map(|it| nodes::items(it).next()) {
        let edits = vec![Edit::replace(keyword.span(), "on")];
        let error = SyntaxVersion::Proposal.respelling(keyword.span(), "(tag …)", "(on …)", edits);
        found.add(error, instr.opening());
    }
}

/// Rewrites `(event …)` as `(tag …)`.
fn event(form: Node, found: &mut OldSyntax) {
    if let Some(keyword) = nodes::items(form).next() {
        let edits = vec![Edit::replace(keyword.span(), "tag")];
        let error = SyntaxVersion::Proposal.respelling(keyword.span(), "event", "tag", edits);
        found.add(error, form.span().to(keyword.span()));
    }
}

/// Rewrites `(export "f" $f)`, `(export "m" memory)` and `(import $f "m" "f")`, which are from
/// before imports and exports named their kind.
fn link(form: Node, found: &mut OldSyntax) {
    let parts: Vec<Node> = nodes::arguments(form).collect();
    let strings = parts.iter().filter(|part| part.kind() == Kind::String).count();
    let is_signature = |&part: &Node| {
        matches!(part.keyword(), Some(Keyword::Type | Keyword::Param | Keyword::Result))
    };
    let Some(keyword) = form.keyword() else { return };
    let (edits, today) = match (keyword, &parts[..]) {
        (Keyword::Export, [_, func]) if strings == 1 && func.kind() == Kind::Id => {
            (enclose(func.span(), "func"), r#"`(export "name" (func $f))`"#)
        }
        (Keyword::Export, [_, memory]) if strings == 1 && word(*memory) == "memory" => {
            (vec![Edit::replace(memory.span(), "(memory 0)")], r#"`(export "name" (memory 0))`"#)
        }
        (Keyword::Import, [id, module, name, signature @ ..])
            if id.kind() == Kind::Id && strings == 2 && signature.iter().all(is_signature) =>
        {
            let keyword = nodes::items(form).next().unwrap_or(form).span();
            let mut edits = enclose(module.span().to(name.span()), "import");
            edits.push(Edit::replace(keyword, "func"));
            (edits, r#"`(func $f (import "module" "name") …)`"#)
        }
        _ => return,
    };
    let keyword = keyword.word();
    let span = Span::new(form.span().start, parts[1].span().end);
    let error = SyntaxVersion::PreMvp
        .error(span, format!("an {keyword} now says what kind of item it is: {today}"))
        .fix(format!("name the kind of the {keyword}"), edits);
    found.add(error, form.span());
}
