//! A declaration whose uses disagree with it in the same way: the declaration is the mistake.

use crate::diagnostics::usage::is_set_before_use;
use foldhash::HashMap;

use super::Cause;
use crate::ast::{BlockType, Instr, TypeIdx, ValType};
use crate::base::Offset;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers::{Place, declaration_span};
use crate::language::{Op, Slot};
use crate::semantics::instr_type::{Scope, instr_type};
use crate::semantics::validate::CodeErrorKind;
use crate::syntax::Node;
use crate::syntax::nodes::{self, head};

/// A use of a declaration that would be right if the declaration had another type.
#[derive(Clone, Copy)]
pub(in crate::diagnostics) struct Use {
    /// Where the declaration's type is written, and that type.
    pub declaration: (Offset, ValType),
    /// The instruction that gives the declaration a value, or that reads it.
    pub instr: Instr,
    pub is_store: bool,
    /// The type of the value that is stored, or the type that the reader needs.
    pub ty: ValType,
}

/// The uses that a finding shows: each mismatch is one of its operand's declaration, and one of the
/// declaration that expects something else.
pub(in crate::diagnostics) fn uses_in<'a>(cx: &FixContext<'a>, finding: Finding<'a>) -> Vec<Use> {
    let Some(error) = finding.code_error() else { return Vec::new() };
    let CodeErrorKind::OperandMismatch(operands, mismatches) = &error.kind else {
        return Vec::new();
    };
    let at = Place::new(cx, error.site);
    let mut uses = Vec::new();
    let read = |instr: Instr, found, ty| {
        let declared = pushed_declaration(cx.scope(at.func, at.expr), &instr)?;
        Some(Use { declaration: (declared, found), instr, is_store: false, ty })
    };
    for mismatch in mismatches {
        let (producer, found, expected) =
            (at.producer(mismatch.found), mismatch.found.ty, mismatch.expected);
        uses.extend(read(producer, found, expected.ty));
        match expected.declared {
            Some(declared) => uses.push(Use {
                declaration: (declared, expected.ty),
                instr: producer,
                is_store: true,
                ty: found,
            }),
            // An untyped `select` expects of its second operand what its first is.
            None if at.instr.op == Op::Select
                && mismatch.position == 1
                && operands.found.len() >= 3 =>
            {
                uses.extend(read(
                    at.producer(operands.found[operands.found.len() - 3]),
                    expected.ty,
                    found,
                ));
            }
            None => {}
        }
    }
    uses
}

/// Where the type is declared of the one value that a variable, a direct call or a block gives.
fn pushed_declaration(scope: Scope, instr: &Instr) -> Option<Offset> {
    let ty = instr_type(scope, instr);
    let is_variable = matches!(instr.op.info().outputs, [only] if only.slot == Slot::Stored);
    let is_block = matches!(scope.expr.block_type(instr), BlockType::Result(_));
    if !(is_variable || instr.op == Op::Call || instr.op.opens_block() && is_block) {
        return None;
    }
    let mut results = ty.results();
    results.next().filter(|_| results.next().is_none())?.declared
}

pub(super) fn blame<'a>(
    cx: &FixContext<'a>,
    findings: &[Finding<'a>],
    causes: &mut [Option<Cause<'a>>],
) {
    // For each declaration, its wrong uses with the positions of their findings.
    let mut wrong: HashMap<Offset, Vec<(usize, Use)>> = HashMap::default();
    for (position, &finding) in
        findings.iter().enumerate().filter(|&(position, _)| causes[position].is_none())
    {
        for used in uses_in(cx, finding) {
            wrong.entry(used.declaration.0).or_default().push((position, used));
        }
    }
    wrong.retain(|&at, _| is_free(cx, at));
    let totals = count_uses(cx, findings, wrong.keys().copied());
    let is_local =
        |at| cx.node_at(at).and_then(Node::parent).is_some_and(|form| head(form) == "local");
    let mut declarations: Vec<_> = wrong.into_iter().collect();
    declarations
        .sort_by_key(|(at, uses)| (usize::MAX - uses.len(), !is_local(*at), totals[at], *at));
    for (at, mut uses) in declarations {
        uses.retain(|&(position, _)| causes[position].is_none());
        let others = totals[&at].saturating_sub(uses.len());
        let is_repeated = uses.iter().any(|&(position, _)| position != uses[0].0);

        let types = |is_store| {
            uses.iter().filter(|it| it.1.is_store == is_store).map(|it| it.1.ty).collect::<Vec<_>>()
        };
        if (is_repeated && uses.len() > others || !uses.is_empty() && others == 0 && is_local(at))
            && cx.may_search(
                cx.func_at(at).map_or(cx.module.globals.len(), |func| func.body.instrs.len()),
            )
            && let Some(meant) = cx.type_between(&types(true), &types(false), needs_default(cx, at))
        {
            uses.iter().for_each(|&(position, _)| {
                causes[position] = Some(Cause::WrongType { at, meant, others })
            });
        }
    }
}

/// Whether the local or field whose type is at `at` may be read before it is given a value.
fn needs_default(cx: &FixContext, at: Offset) -> bool {
    match cx.func_at(at) {
        Some(func) => {
            func.locals.iter().any(|local| local.at == at)
                && !is_set_before_use(func, |instr| {
                    cx.local(func, instr).is_some_and(|local| local.at == at)
                })
        }
        None => cx.module.globals.iter().all(|global| global.ty.is_none_or(|ty| ty.at != at)),
    }
}

/// Whether the type at `at` can change by itself. One in a function type, or in a struct that
/// extends or is extended, is bound to others.
fn is_free(cx: &FixContext, at: Offset) -> bool {
    let Some(node) = cx.node_at(declaration_span(cx.text, at).start) else { return false };
    let Some(form) = node.parent() else { return false };
    match head(form) {
        "local" | "global" => true,
        "param" | "result" => form.parent().is_some_and(|owner| {
            nodes::arguments(owner).take(64).all(|part| head(part) != "type")
                && owner.parent().is_none_or(|outer| !matches!(head(outer), "type" | "sub"))
        }),
        "field" | "array" => {
            let index =
                cx.module.types.partition_point(|def| !def.is_implicit() && def.span.end <= at);
            let is_packed = node.text().trim_end_matches(')').ends_with(['8', '6']);
            index < cx.module.types.len()
                && !is_packed
                && !cx.is_in_hierarchy(TypeIdx(index as u32), at)
        }
        _ => false,
    }
}

/// How many uses of each of `declarations` depend on its type.
fn count_uses(
    cx: &FixContext,
    findings: &[Finding],
    declarations: impl Iterator<Item = Offset>,
) -> HashMap<Offset, usize> {
    let mut counts: HashMap<Offset, usize> = declarations.map(|at| (at, 0)).collect();
    if counts.is_empty() {
        return counts;
    }
    let mut failed: Vec<Offset> =
        findings.iter().filter_map(|it| Some(it.code_error()?.site.instr.at)).collect();
    failed.sort_unstable();
    let mut count = |at: Offset| _ = counts.entry(at).and_modify(|count| *count += 1);
    let module = cx.module;
    module
        .globals
        .iter()
        .filter(|global| !global.head.imported)
        .filter_map(|global| global.ty)
        .for_each(|ty| count(ty.at));
    let funcs = module.funcs.iter().map(|func| (Some(func), &func.body));
    for (func, expr) in funcs.chain(module.constant_exprs().map(|expr| (None, expr))) {
        let scope = cx.scope(func, expr);
        let results = func
            .and_then(|func| cx.signature_of(func))
            .map_or(&[][..], |signature| &signature.results);
        if expr.instrs.last().is_some_and(|last| !last.op.never_goes_on()) {
            results.iter().for_each(|result| count(result.at));
        }
        for (position, instr) in expr.instrs.iter().enumerate() {
            let is_dropped = expr.instrs.get(position + 1).is_some_and(|next| next.op == Op::Drop);
            if let Some(at) = pushed_declaration(scope, instr).filter(|_| !is_dropped) {
                count(at);
            }
            // What an instruction in error pushes may be unknown, and then shows nothing.
            if position > 0
                && failed.binary_search(&expr.instrs[position - 1].at).is_ok()
                && failed.binary_search(&instr.at).is_err()
                && expr.instrs[position - 1].op.info().signature.is_some()
            {
                continue;
            }
            if instr.op.opens_block() {
                // A block's result counts once, however many arms and branches give it.
                count(instr.at);
            } else if instr.op == Op::RefFunc {
                // The reference's type depends on the function's parameters.
                let signature = cx.callee(instr).and_then(|callee| cx.signature_of(callee));
                signature.into_iter().flat_map(|it| &it.params).for_each(|param| count(param.at));
            } else {
                instr_type(scope, instr).operand_declarations().for_each(&mut count);
            }
        }
    }
    counts
}
