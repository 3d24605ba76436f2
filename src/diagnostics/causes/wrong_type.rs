//! Blames a declaration when its uses disagree with it in the same way. If `(local $n i32)` is set
//! to an `i64` and then read as an `i64`, there is one error, at the local.

use foldhash::HashMap;

use super::Cause;
use crate::ast::{BlockType, Instr, ValType};
use crate::base::{CompactSort, Offset};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::handlers::ErrorSite;
use crate::diagnostics::usage::is_set_before_use;
use crate::language::{Keyword, Op, Slot};
use crate::semantics::instr_type::{Scope, instr_type};
use crate::semantics::validate::CodeErrorKind;
use crate::semantics::{DeclId, Declaration};
use crate::syntax::Node;
use crate::syntax::nodes::{self, DeclNode};

/// A use of a declaration that would be right if the declaration had another type.
#[derive(Clone, Copy)]
pub(in crate::diagnostics) struct Use {
    pub declaration: DeclId,
    pub declared_type: ValType,
    /// The instruction that gives the declaration a value, or that reads it.
    pub instr: Instr,
    pub is_store: bool,
    /// The type of the value that is stored, or the type that the reader needs.
    pub ty: ValType,
}

/// The wrong uses that a finding shows. A mismatch can involve two declarations: a mismatch in
/// `(local.set $a (local.get $b))` is both a wrong store to `$a` and a wrong read of `$b`.
pub(in crate::diagnostics) fn uses_in<'a>(cx: &FixContext<'a>, finding: Finding<'a>) -> Vec<Use> {
    let Some(error) = finding.code_error() else { return Vec::new() };
    let CodeErrorKind::OperandMismatch(operands, mismatches) = &error.kind else {
        return Vec::new();
    };
    let at = ErrorSite::new(cx, error.site);
    let mut uses = Vec::new();
    let read = |instr: Instr, found, ty| {
        let declared = pushed_declaration(cx.scope(at.func, at.expr), &instr)?;
        Some(Use { declaration: declared, declared_type: found, instr, is_store: false, ty })
    };
    for mismatch in mismatches {
        let (producer, found, expected) =
            (at.producer(mismatch.found), mismatch.found.ty, mismatch.expected);
        uses.extend(read(producer, found, expected.ty));
        match expected.declared {
            Some(declared) => uses.push(Use {
                declaration: declared,
                declared_type: expected.ty,
                instr: producer,
                is_store: true,
                ty: found,
            }),
            // An untyped `select` expects its second operand to have the type of its first.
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

/// The declaration of the value that a variable, a direct call or a block gives, if it gives one.
fn pushed_declaration(scope: Scope, instr: &Instr) -> Option<DeclId> {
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
    // For each declaration, its wrong uses, each with the index of its finding.
    let mut wrong: HashMap<DeclId, Vec<(usize, Use)>> = HashMap::default();
    for (position, &finding) in
        findings.iter().enumerate().filter(|&(position, _)| causes[position].is_none())
    {
        for used in uses_in(cx, finding) {
            wrong.entry(used.declaration).or_default().push((position, used));
        }
    }
    wrong.retain(|&id, _| can_change_alone(cx, id));
    let totals = count_uses(cx, findings, wrong.keys().copied());
    let is_local = |id| matches!(cx.declaration(id), Declaration::Local(..));
    let mut declarations: Vec<_> = wrong.into_iter().collect();
    declarations.compact_sort_by_key(|(id, uses)| {
        (usize::MAX - uses.len(), !is_local(*id), totals[id], *id)
    });
    for (id, mut uses) in declarations {
        uses.retain(|&(position, _)| causes[position].is_none());
        let others = totals[&id].saturating_sub(uses.len());
        let is_repeated = uses.iter().any(|&(position, _)| position != uses[0].0);

        let types = |is_store| {
            uses.iter().filter(|it| it.1.is_store == is_store).map(|it| it.1.ty).collect::<Vec<_>>()
        };
        if (is_repeated && uses.len() > others || !uses.is_empty() && others == 0 && is_local(id))
            && cx.may_search(
                cx.func_at(id.0).map_or(cx.module.globals.len(), |func| func.body.instrs.len()),
            )
            && let Some(meant) = cx.type_between(&types(true), &types(false), needs_default(cx, id))
        {
            uses.iter().for_each(|&(position, _)| {
                causes[position] = Some(Cause::WrongType { declaration: id, meant, others })
            });
        }
    }
}

/// Whether the declaration may be read before it is given a value, so that its type needs a
/// default.
fn needs_default(cx: &FixContext, id: DeclId) -> bool {
    match cx.declaration(id) {
        Declaration::Local(func, local) => !is_set_before_use(func, |instr| {
            cx.local(func, instr).is_some_and(|used| used.at == local.at)
        }),
        Declaration::Global => false,
        Declaration::Field(..) => true,
        Declaration::Other => cx.func_at(id.0).is_none(),
    }
}

/// Whether the declaration's type can be replaced without changing another declaration. That is not
/// so for a parameter of a function that also has `(type $t)`, or for a field that a subtype
/// repeats. A packed field is left alone too, since its uses see an `i32`.
fn can_change_alone(cx: &FixContext, id: DeclId) -> bool {
    /// How many parts of a function or block are searched for a `(type …)`.
    const MAX_HEADER_LEN: usize = 64;
    let Some(form) = cx.declared_type(id).and_then(Node::parent) else { return false };
    let has_own_signature = |owner: Node| {
        let outer = owner.parent().and_then(Node::keyword);
        !nodes::arguments(owner).take(MAX_HEADER_LEN).any(|part| part.is(Keyword::Type))
            && !matches!(outer, Some(Keyword::Type | Keyword::Sub))
    };
    match cx.declaration(id) {
        Declaration::Local(..) | Declaration::Global => true,
        Declaration::Field(ty, field) => {
            field.packed.is_none() && !cx.is_in_hierarchy(ty, field.at)
        }
        Declaration::Other => {
            DeclNode::cast(form).is_some() && form.parent().is_some_and(has_own_signature)
        }
    }
}

/// How many uses of each of `declarations` depend on its type.
fn count_uses(
    cx: &FixContext,
    findings: &[Finding],
    declarations: impl Iterator<Item = DeclId>,
) -> HashMap<DeclId, usize> {
    let mut counts: HashMap<DeclId, usize> = declarations.map(|id| (id, 0)).collect();
    if counts.is_empty() {
        return counts;
    }
    let mut failed: Vec<Offset> =
        findings.iter().filter_map(|it| Some(it.code_error()?.site.instr.at)).collect();
    failed.compact_sort();
    let mut count = |at: Offset| _ = counts.entry(DeclId(at)).and_modify(|count| *count += 1);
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
            if let Some(DeclId(at)) = pushed_declaration(scope, instr).filter(|_| !is_dropped) {
                count(at);
            }
            // After an instruction in error the operand may be unknown, so this use proves nothing.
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
                instr_type(scope, instr).operand_declarations().for_each(|id| count(id.0));
            }
        }
    }
    counts
}
