//! Text from before WebAssembly 1.0, and from the proposals that followed it, beyond mere names.

use std::iter;

use super::context::FixContext;
use super::editor::enclose;
use super::field::{Field, Written};
use super::findings::Findings;
use super::nodes::{self, head, word};
use super::version::{self, SyntaxVersion};
use crate::ast::Abstract;
use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::{Op, Space};
use crate::syntax::{Kind, Node};

pub(super) fn advise(cx: &FixContext, field: &Field, findings: &mut Findings) {
    for &instr in &field.code {
        match instr.name {
            "block" | "loop" => bare_result(instr, findings),
            "if" | "if_else" => {
                bare_result(instr, findings);
                bare_arms(instr, findings);
            }
            "call_indirect" => bare_signature(cx, instr, findings),
            "call_import" => call_import(instr, findings),
            "f32.const" | "f64.const" => infinity(instr, findings),
            "ref.is_null" => typed_null_test(cx, instr, findings),
            "br_on_exn" | "unwind" => {
                let (span, what) = (instr.keyword.span(), format!("`{}`", instr.name));
                let remedy = "use `try_table`, whose clauses branch by tag, and `throw_ref`";
                findings
                    .add(SyntaxVersion::Proposal.dead_end(span, &what, remedy), instr.opening());
            }
            _ => {}
        }
    }
    match head(field.form) {
        "data" => segment_target(cx, field.form, Space::Memory, findings),
        "elem" => segment_target(cx, field.form, Space::Table, findings),
        "event" => event(field.form, findings),
        "export" | "import" => link(field.form, findings),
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

fn bare_arms(instr: Written, findings: &mut Findings) {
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
    findings.add(error, instr.opening());
}

/// `(if … (then …) (other))` was an `if` with two arms. Today it is as likely that a `)` has
/// slipped, so the parser's error stays, and the repair is only offered.
pub(super) fn offer_else(cx: &FixContext, errors: &mut [Diagnostic]) {
    for error in super::with_code(errors, Code::UnexpectedToken) {
        let Some(arm) = cx.node_at(error.span().start) else { continue };
        let is_instruction = Op::from_name(version::today(head(arm)).as_bytes()).is_some();
        let mut before = iter::successors(arm.previous_sibling(), |node| node.previous_sibling());
        if is_instruction
            && error.fixes.is_empty()
            && nodes::following(arm).next().is_none()
            && before.find(|node| !node.is_comment()).is_some_and(|node| head(node) == "then")
        {
            let message = "if it is the other arm, enclose it in `(else …)`";
            *error = error.clone().suggest(message, enclose(arm.span(), "else"));
        }
    }
}

/// `block i32`, as a block's type was written until 2017.
fn bare_result(instr: Written, findings: &mut Findings) {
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
        findings.add(error, instr.span());
    }
}

/// `call_indirect $type`, where today a table would be named.
fn bare_signature(cx: &FixContext, instr: Written, findings: &mut Findings) {
    let [name] = instr.immediates().collect::<Vec<_>>()[..] else { return };
    if name.kind() == Kind::Id
        && cx.type_index(name).is_some()
        && cx.index(Space::Table, name).is_none()
    {
        let former = format!("call_indirect {}", name.text());
        let today = format!("call_indirect (type {})", name.text());
        let edits = enclose(name.span(), "type");
        findings.add(
            SyntaxVersion::PreMvp.respelling(instr.head(), &former, &today, edits),
            instr.opening(),
        );
    }
}

fn call_import(instr: Written, findings: &mut Findings) {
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
    findings.add(error, instr.opening());
}

/// To the lexer, `-infinity` is a malformed number, which would put its whole field in doubt.
pub(super) fn excuse_signed_infinity(text: &str, errors: &mut [Diagnostic]) {
    for error in super::with_code(errors, Code::MalformedToken) {
        if matches!(&text[error.span().range()], "+infinity" | "-infinity") {
            error.code = Code::UnexpectedToken;
        }
    }
}

fn infinity(instr: Written, findings: &mut Findings) {
    let Some(value) = instr.first_immediate() else { return };
    if let sign @ ("" | "+" | "-") = value.text().strip_suffix("infinity").unwrap_or("?") {
        let today = format!("{sign}inf");
        let edits = vec![Edit::replace(value.span(), &today)];
        findings.add(
            SyntaxVersion::PreMvp.respelling(value.span(), value.text(), &today, edits),
            value.span(),
        );
    }
}

fn typed_null_test(cx: &FixContext, instr: Written, findings: &mut Findings) {
    let is_heap_type = |&ty: &Node| Abstract::from_keyword(word(ty)).is_some();
    if let Some(ty) = instr.first_immediate().filter(is_heap_type) {
        let former = format!("ref.is_null {}", ty.text());
        let edits = vec![cx.editor.remove(ty.span())];
        findings.add(
            SyntaxVersion::Proposal.respelling(instr.head(), &former, instr.name, edits),
            ty.span(),
        );
    }
}

/// In 1.0 a segment had no name of its own: the name in it was its memory's or table's.
fn segment_target(cx: &FixContext, form: Node, space: Space, findings: &mut Findings) {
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
    findings.add(error, name.span());
}

/// Tags were first called events.
fn event(form: Node, findings: &mut Findings) {
    if let Some(keyword) = nodes::items(form).next() {
        let edits = vec![Edit::replace(keyword.span(), "tag")];
        let error = SyntaxVersion::Proposal.respelling(keyword.span(), "event", "tag", edits);
        findings.add(error, form.span().to(keyword.span()));
    }
}

/// At first only functions were imported and exported, and so their kind was not written.
fn link(form: Node, findings: &mut Findings) {
    let parts: Vec<Node> = nodes::arguments(form).collect();
    let strings = parts.iter().filter(|part| part.kind() == Kind::String).count();
    let is_signature = |&part: &Node| matches!(head(part), "type" | "param" | "result");
    let (edits, today) = match (head(form), &parts[..]) {
        (_, [.., item]) if head(*item) == "event" => return event(*item, findings),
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
    findings.add(error, form.span());
}
