//! Text from before WebAssembly 1.0, and from the proposals that followed it, beyond mere names.

use super::field::{Field, Written};
use super::old_syntax::OldSyntax;
use super::version::SyntaxVersion;
use crate::ast::Abstract;
use crate::base::Span;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::enclose;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::Space;
use crate::syntax::nodes::{self, head, word};
use crate::syntax::{Kind, Node};

pub(super) fn advise(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    for &instr in &field.code {
        match instr.name {
            "block" | "loop" => bare_result(instr, found),
            "if" | "if_else" => {
                bare_result(instr, found);
                bare_arms(instr, found);
            }
            "call_indirect" => bare_signature(cx, instr, found),
            "call_import" => call_import(instr, found),
            "f32.const" | "f64.const" => infinity(instr, found),
            "ref.is_null" => typed_null_test(cx, instr, found),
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
    match head(field.form) {
        "data" => segment_target(cx, field.form, Space::Memory, found),
        "elem" => segment_target(cx, field.form, Space::Table, found),
        "event" => event(field.form, found),
        "export" | "import" => link(field.form, found),
        _ => {}
    }
}

/// The condition and the arms of a folded `if` that has no `(then …)`.
fn unmarked_parts(instr: Written<'_>) -> Option<Vec<Node<'_>>> {
    let parts: Vec<Node> = instr.folded_operands().collect();
    let is_part = |&part: &Node| part.kind() == Kind::Form && head(part) != "then";
    (matches!(instr.name, "if" | "if_else") && parts.len() >= 2 && parts.iter().all(is_part))
        .then_some(parts)
}

/// Whether some `if` tells its parts by their count, which other repairs must not change yet.
pub(super) fn has_bare_arms(field: &Field) -> bool {
    field.code.iter().any(|&instr| unmarked_parts(instr).is_some())
}

fn bare_arms(instr: Written, found: &mut OldSyntax) {
    let Some(parts) = unmarked_parts(instr).filter(|_| !instr.has_misspelt_part()) else { return };
    let (arms, other) = match &parts[1..] {
        [arms @ .., last] if head(*last) == "else" => (arms, None),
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
    // An annotation may be a preprocessor's macro, and so one of the parts.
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

/// `block i32`, as a block's type was written until 2017.
fn bare_result(instr: Written, found: &mut OldSyntax) {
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

/// `call_indirect $type`, where today a table would be named.
fn bare_signature(cx: &FixContext, instr: Written, found: &mut OldSyntax) {
    let [name] = instr.immediates().collect::<Vec<_>>()[..] else { return };
    if name.kind() == Kind::Id
        && cx.type_index(name).is_some()
        && cx.index(Space::Table, name).is_none()
    {
        let former = format!("call_indirect {}", name.text());
        let today = format!("call_indirect (type {})", name.text());
        let edits = enclose(name.span(), "type");
        found.add(
            SyntaxVersion::PreMvp.respelling(instr.head(), &former, &today, edits),
            instr.opening(),
        );
    }
}

fn call_import(instr: Written, found: &mut OldSyntax) {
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

fn infinity(instr: Written, found: &mut OldSyntax) {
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

fn typed_null_test(cx: &FixContext, instr: Written, found: &mut OldSyntax) {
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

/// In 1.0 a segment had no name of its own: the name in it was its memory's or table's.
fn segment_target(cx: &FixContext, form: Node, space: Space, found: &mut OldSyntax) {
    let (Some(name), Some(offset)) = (nodes::name(form), nodes::contents(form).next()) else {
        return;
    };
    let keyword = space.noun();
    let is_offset = !matches!(head(offset), "" | "ref" | "table" | "memory");
    let own_space = if space == Space::Table { Space::Elem } else { Space::Data };
    let first = cx.index(own_space, name).and_then(|index| cx.module.head(own_space, index));
    // By itself it is a valid segment of today, of the same meaning if there is one such item.
    let is_repeated = first.is_some_and(|first| first.span.start != form.span().start);
    if !is_offset || !is_repeated || cx.index(space, name).is_none() {
        return;
    }
    let mut edits = enclose(name.span(), keyword);
    if space == Space::Table && nodes::following(offset).all(nodes::is_index) {
        edits.push(cx.editor.replace(Span::at(offset.span().end), " func"));
    }
    let message = format!("a segment's {keyword} is now written `({keyword} …)`");
    let error =
        SyntaxVersion::PreMvp.error(name.span(), message).note("a bare name is the segment's own");
    let repair = format!("enclose the name in `({keyword} …)`");
    let is_only = cx.module.len(space) == 1;
    let error = if is_only { error.fix(repair, edits) } else { error.suggest(repair, edits) };
    found.add(error, name.span());
}

/// Tags were first called events.
fn event(form: Node, found: &mut OldSyntax) {
    if let Some(keyword) = nodes::items(form).next() {
        let edits = vec![Edit::replace(keyword.span(), "tag")];
        let error = SyntaxVersion::Proposal.respelling(keyword.span(), "event", "tag", edits);
        found.add(error, form.span().to(keyword.span()));
    }
}

/// At first only functions were imported and exported, and so their kind was not written.
fn link(form: Node, found: &mut OldSyntax) {
    let parts: Vec<Node> = nodes::arguments(form).collect();
    let strings = parts.iter().filter(|part| part.kind() == Kind::String).count();
    let is_signature = |&part: &Node| matches!(head(part), "type" | "param" | "result");
    let (edits, today) = match (head(form), &parts[..]) {
        (_, [.., item]) if head(*item) == "event" => return event(*item, found),
        ("export", [_, func]) if strings == 1 && func.kind() == Kind::Id => {
            (enclose(func.span(), "func"), r#"`(export "name" (func $f))`"#)
        }
        ("export", [_, memory]) if strings == 1 && word(*memory) == "memory" => {
            (vec![Edit::replace(memory.span(), "(memory 0)")], r#"`(export "name" (memory 0))`"#)
        }
        ("import", [id, module, name, signature @ ..])
            if id.kind() == Kind::Id && strings == 2 && signature.iter().all(is_signature) =>
        {
            let keyword = nodes::items(form).next().unwrap_or(form).span();
            let mut edits = enclose(module.span().to(name.span()), "import");
            edits.push(Edit::replace(keyword, "func"));
            (edits, r#"`(func $f (import "module" "name") …)`"#)
        }
        _ => return,
    };
    let keyword = head(form);
    let span = Span::new(form.span().start, parts[1].span().end);
    let error = SyntaxVersion::PreMvp
        .error(span, format!("an {keyword} now says what kind of item it is: {today}"))
        .fix(format!("name the kind of the {keyword}"), edits);
    found.add(error, form.span());
}
