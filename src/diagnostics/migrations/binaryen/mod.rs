//! Binaryen's dialect. Its text is a tree of expressions with one value each, so it has tuples and
//! `pop` where the standard has a stack, and it infers some types that the standard wants written.

mod definitions;
pub(super) mod exact;
mod nominal;
mod tuples;
mod typing;
mod unnamed_blocks;
mod unreachable;

use super::field::Field;
use super::old_syntax::OldSyntax;
use super::pre_mvp;
use super::version::SyntaxVersion;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Keyword, Op};
use crate::syntax::Node;
use crate::syntax::nodes::{self, InstrNode, is_instruction, word};

pub(super) fn advise(cx: &FixContext, fields: &[Field], found: &mut OldSyntax) {
    definitions::advise(cx, fields, found);
    fields.iter().for_each(|field| code(cx, field, found));
    tuples::split_tuple_globals(cx, fields, found);
}

fn code(cx: &FixContext, field: &Field, found: &mut OldSyntax) {
    strings(field, found);
    found.withholding(pre_mvp::has_bare_arms(field) || field.has_let(), |found| {
        tuples::advise(cx, field, found);
        for (position, &instr) in field.code.iter().enumerate() {
            if instr.name == "pop" || instr.name.ends_with(".pop") {
                found.add(pop(cx, instr, field.before(position)), instr.opening());
            }
        }
    });
    field.code.iter().for_each(|&instr| element_count(instr, found));
}

/// Adds repairs to the validator's errors, where Binaryen's typing rules are looser.
/// `is_settled` says that no repair of the syntax is waiting.
pub(super) fn repair_typing(
    cx: &FixContext,
    fields: &[Field],
    is_settled: bool,
    groups: &mut [Group],
) {
    for field in fields {
        let span = field.form.span();
        let first = groups.partition_point(|group| group.first().at() < span.start);
        let count = groups[first..].partition_point(|group| group.first().at() < span.end);
        let own = &mut groups[first..first + count];
        typing::repair(cx, field, own);
        unreachable::repair(cx, field, own);
        // Some of those repairs count the forms that are folded into an instruction.
        if is_settled && !pre_mvp::has_bare_arms(field) {
            unnamed_blocks::repair(cx, field, own);
        }
    }
}

fn pop(cx: &FixContext, instr: InstrNode, previous: Option<InstrNode>) -> Diagnostic {
    let error = SyntaxVersion::Binaryen
        .error(instr.head(), "there is no `pop`: a `catch` leaves its payload on the stack");
    if previous.is_some_and(|previous| previous.name == "catch") {
        error.fix("remove the `pop`", cx.editor.dissolve(instr, ""))
    } else {
        error.note("put the payload in a local at the start of the `catch`, with `local.set`")
    }
}

/// `array.new_fixed` without a count had as many elements as were folded into it.
fn element_count(instr: InstrNode, found: &mut OldSyntax) {
    let (Some(ty), None) = (instr.first_immediate(), instr.immediates().nth(1)) else { return };
    let Some(form) = instr.form.filter(|_| instr.name == "array.new_fixed" && nodes::is_index(ty))
    else {
        return;
    };
    let count = instr.folded_operands().count();
    let error = SyntaxVersion::Binaryen
        .error(instr.head(), "`array.new_fixed` names the number of elements after the type");
    let repair = "add the number of elements";
    let edits = vec![Edit::insert(ty.span().end, format!(" {count}"))];
    // If nothing is folded into it, the elements may be what the code before it leaves.

    let is_operand = form
        .parent()
        .and_then(InstrNode::cast)
        .is_some_and(|outer| outer.name.contains('.') || outer.op() == Some(Op::Call));
    let error = if count > 0 || is_operand || !nodes::preceding(form).any(is_instruction) {
        error.fix(repair, edits)
    } else {
        error.suggest(repair, edits)
    };
    found.add(error, instr.opening());
}

/// Reports the field's first use of the `stringref` proposal, which never became standard.
fn strings(field: &Field, found: &mut OldSyntax) {
    let is_string = |node: &Node| match word(*node) {
        // A bare `string` as a value type is a slip, and not this proposal.
        "string" => node
            .parent()
            .is_some_and(|form| form.is(Keyword::Ref) || form.folded_op() == Some(Op::RefNull)),
        word => matches!(
            word.split('.').next().unwrap_or(word),
            "string" | "stringref" | "stringview_wtf8" | "stringview_wtf16" | "stringview_iter"
        ),
    };
    let mut uses = field.nodes().filter(is_string);
    let Some(first) = uses.next() else { return };
    let remedy =
        "use `externref` with the JS string builtins of `wasm:js-string`, or an `(array i8)`";
    found.add(
        SyntaxVersion::Binaryen.no_equivalent(first.span(), "the `stringref` proposal", remedy),
        first.span(),
    );
    uses.for_each(|node| found.explain(node.span()));
}
