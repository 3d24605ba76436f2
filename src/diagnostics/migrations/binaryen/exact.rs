//! The exact types that Binaryen prints for a binary that has none.
//!
//! Binaryen infers that `struct.new $t` gives a `(ref (exact $t))`, and prints that type for the
//! blocks, casts and scratch locals around the instruction. Exact types belong to the
//! `custom-descriptors` proposal. Turning that on would make a binary that most engines refuse.

use crate::ast::{HeapType, Idx, Instr, TypeIdx, ValType};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::frontend::feature_setting;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::language::{Feature, Features, Keyword, Op};
use crate::semantics::validate::{Checker, Construct, Context, Mismatch, ModuleErrorKind};
use crate::syntax::{Node, nodes};

/// Removes the findings that exact types cause while their feature is off. Returns the one error
/// for them, unless the module needs something else of that feature.
pub(in crate::diagnostics::migrations) fn take(
    cx: &FixContext,
    findings: &mut Vec<Finding>,
) -> Option<Diagnostic> {
    let needs = |finding: &Finding| match finding.module_error() {
        Some(ModuleErrorKind::FeatureOff(Feature::CustomDescriptors, construct)) => Some(construct),
        _ => None,
    };
    let constructs: Vec<Construct> = findings.iter().filter_map(needs).collect();
    if constructs.is_empty() {
        return None;
    }
    // Without the feature no instruction gives an exact type, so these findings say nothing.
    findings.retain(|finding| !is_only_inexact(cx, *finding));
    if !constructs.iter().all(|construct| matches!(construct, Construct::ExactType))
        || !cx.is_all_sound()
    {
        return None;
    }
    let forms: Vec<(Node, Node)> = cx
        .forms
        .iter()
        .flat_map(|&field| nodes::descendants(field))
        .filter_map(exact_form)
        .collect();
    let first = forms.first()?.0.span();
    findings.retain(|finding| needs(finding).is_none());

    let edits = forms.iter().map(|(form, ty)| cx.editor.replace(form.span(), ty.text())).collect();
    let error = SyntaxVersion::Binaryen
        .error(first, "an exact type is not standard: Binaryen prints the types that it infers")
        .note(format!(
            "if exact types are meant, {} allows them, but few engines load such a binary",
            feature_setting("custom-descriptors")
        ));
    let repair = "remove each `(exact …)` from its type";
    Some(match is_observable(cx) {
        true => error
            .note("a cast or a declaration may depend on the exact type")
            .suggest(repair, edits),
        false => error.fix(repair, edits),
    })
}

/// An `(exact $t)`, and its `$t`.
fn exact_form(form: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let mut arguments = nodes::arguments(Some(form).filter(|form| form.is(Keyword::Exact))?);
    let ty = arguments.next().filter(|&ty| nodes::is_index(ty))?;
    arguments.next().is_none().then_some((form, ty))
}

fn is_only_inexact(cx: &FixContext, finding: Finding) -> bool {
    let pairs = finding.compared_types();
    let is_inexact = |&(found, expected): &(ValType, ValType)| {
        cx.types.compare(found, expected) == Err(Mismatch::Inexact)
    };
    let fits_without =
        |&(found, expected): &(ValType, ValType)| cx.types.is_subtype(found, inexact(expected));
    pairs.iter().any(is_inexact) && pairs.iter().all(fits_without)
}

fn inexact(mut ty: ValType) -> ValType {
    if let ValType::Ref(reference) = &mut ty
        && let HeapType::Defined { exact, .. } = &mut reference.heap
    {
        *exact = false;
    }
    ty
}

fn is_exact(ty: ValType) -> bool {
    inexact(ty) != ty
}

/// Whether the program or its interface could change if its exact types became inexact.
fn is_observable(cx: &FixContext) -> bool {
    let module = cx.module;
    let has_exact = |index: TypeIdx| {
        let def = module.types.get(index.index());
        def.is_some_and(|def| def.composite.val_types().any(|(ty, _)| is_exact(ty)))
    };
    // A function type is harmless if only blocks use it.
    let data_types =
        (0..module.types.len() as u32).map(TypeIdx).filter(|&it| module.func_type(it).is_none());
    let type_uses = module.funcs.iter().map(|it| &it.ty).chain(module.tags.iter().map(|it| &it.ty));
    let globals = module.globals.iter().filter_map(|it| Some(it.ty?.ty));
    let tables = module.tables.iter().filter_map(|it| Some(it.ty?.element.into()));
    data_types.chain(type_uses.filter_map(|ty| ty.as_ref()?.index)).any(has_exact)
        || globals.chain(tables).any(is_exact)
        || has_exact_test(cx)
}

/// Whether a cast to an exact type has an operand that may be of a subtype.
fn has_exact_test(cx: &FixContext) -> bool {
    let context = Context::new(cx.module, cx.types, Features::all());
    let mut checker = Checker::new(&context);
    cx.module.funcs.iter().any(|func| {
        let target = |instr: &Instr| {
            let target = match instr.op {
                Op::RefTest | Op::RefCast => func.body.ref_type(instr),
                Op::BrOnCast | Op::BrOnCastFail => func.body.cast(instr).to,
                _ => return None,
            };
            Some(ValType::from(target.heap.nullable())).filter(|&ty| is_exact(ty))
        };
        if func.body.instrs.iter().all(|instr| target(instr).is_none()) {
            return false;
        }
        !checker.begin(func)
            || func.body.instrs.iter().enumerate().any(|(position, instr)| {
                let operand = checker.operands().last().map(|top| top.ty);
                checker.step(position);
                operand
                    .zip(target(instr))
                    .is_some_and(|(ty, target)| !cx.types.is_subtype(ty, target))
            })
    })
}
