//! Type definitions: what they may refer to, and what they may extend.

use foldhash::{HashSet, HashSetExt};

use super::report::Reporter;
use crate::ast::*;
use crate::base::Offset;
use crate::diagnostics::{Code, Diagnostic};
use crate::language::Feature;

pub(super) fn check(report: &mut Reporter) {
    let module = report.cx.module;
    for &group in &module.groups {
        if group.explicit {
            report.require(Feature::Gc, group.span.start, "`rec`");
        }
        let mut reported = HashSet::new();
        for (index, def) in (group.first.0..).map(TypeIdx).zip(&module.types[group.range()]) {
            check_features(report, def);
            check_references(report, group, index, &mut reported);
            check_contents(report, def);
            check_supertype(report, index, def);
            if report.cx.features.has(Feature::CustomDescriptors) {
                check_descriptors(report, group, index, def);
            }
        }
    }
}

fn check_features(report: &mut Reporter, def: &TypeDef) {
    let at = def.body.start;
    if !def.is_final || !def.supertypes.is_empty() {
        report.require(Feature::Gc, def.sub_at.unwrap_or(at), "`sub`");
    }
    if def.shared {
        report.require(Feature::SharedEverythingThreads, at, "a shared type");
    }
    if def.describes.is_some() || def.descriptor.is_some() {
        report.require(Feature::CustomDescriptors, at, "a descriptor clause");
    }
    let (feature, what) = match &def.composite {
        Composite::Func(signature) if signature.results.len() > 1 => {
            return report.require(Feature::MultiValue, signature.results[1].at, "a second result");
        }
        Composite::Func(_) | Composite::Unknown => return,
        Composite::Struct(_) => (Feature::Gc, "a struct type"),
        Composite::Array(_) => (Feature::Gc, "an array type"),
        Composite::Cont(_) => (Feature::StackSwitching, "a continuation type"),
    };
    report.require(feature, at, what);
    report.require(Feature::GcTypes, at, what);
}

/// Checks each type that `def` mentions. `reported` holds those that its group was too early for.
fn check_references(
    report: &mut Reporter,
    group: RecGroup,
    index: TypeIdx,
    reported: &mut HashSet<TypeIdx>,
) {
    let types = &report.cx.module.types;
    let def = &types[index.index()];
    def.type_refs().for_each(|ty| _ = report.item(types, ty));
    def.composite.val_types().for_each(|(ty, at)| report.val_type(ty, at));
    let in_values = def.composite.val_types().filter_map(|(ty, at)| Some((ty.type_index()?, at)));
    let in_cont = match def.composite {
        Composite::Cont(func) => func.value.map(|target| (target, func.at)),
        _ => None,
    };
    for (target, at) in in_values.chain(in_cont) {
        if group.contains(target) {
            report.require(Feature::Gc, at, "a recursive type");
        } else if target > index && target.index() < types.len() && reported.insert(target) {
            report_forward(report, index, target, at);
        }
    }
}

fn report_forward(report: &mut Reporter, index: TypeIdx, target: TypeIdx, at: Offset) {
    let explain = report.cx.explainer();
    let (name, target_name) = (explain.type_name(index), explain.type_name(target));
    let error = Diagnostic::new(
        Code::ForwardType,
        report.span(at),
        format!("{name} refers to {target_name}, which is defined after it"),
    )
    .label(explain.definition_span(target), "defined here, in a later group")
    .note("a type can refer only to earlier types, and to those in its own `(rec …)`")
    .note(format!(
        "move {target_name} up; or, if the types refer to each other, enclose them in one `(rec …)`"
    ));
    report.add(error);
}

fn check_contents(report: &mut Reporter, def: &TypeDef) {
    let cx = report.cx;
    if let Some((ty, at)) =
        def.composite.val_types().find(|(ty, _)| def.shared && !cx.types.is_shared(*ty))
    {
        let message =
            format!("a shared type cannot hold `{}`, which is not shared", cx.explainer().show(ty));
        report.add(Diagnostic::new(Code::Sharing, report.span(at), message));
    }
    if let Composite::Cont(Ref { at, value: Some(func) }) = def.composite
        && func.index() < cx.module.types.len()
        && cx.module.func_type(func).is_none()
    {
        report.wrong_kind(func, Abstract::Func, report.span(at));
    }
}

fn check_supertype(report: &mut Reporter, index: TypeIdx, def: &TypeDef) {
    let (cx, explain) = (report.cx, report.cx.explainer());
    let Some(&Ref { at, value: Some(parent) }) = def.supertypes.first() else { return };
    let Some(parent_def) = cx.module.types.get(parent.index()) else { return };
    let names = || (explain.type_name(index), explain.type_name(parent));
    if let Some(second) = def.supertypes.get(1) {
        return report.add(Diagnostic::new(
            Code::BadSupertype,
            report.span(second.at),
            format!("{} can have only one supertype", names().0),
        ));
    }
    if parent >= index {
        let (name, parent_name) = names();
        let message = if parent == index {
            format!("{name} cannot extend itself")
        } else {
            format!("{name} cannot extend {parent_name}, which is defined after it")
        };
        let error = Diagnostic::new(Code::BadSupertype, report.span(at), message)
            .label(explain.definition_span(parent), "the supertype is defined here");
        return report
            .add(error.note("a supertype comes before its subtypes, even within a `(rec …)`"));
    }
    if parent_def.is_final && parent_def.composite.kind().is_some() {
        let (name, parent_name) = names();
        let error = Diagnostic::new(
            Code::FinalSupertype,
            report.span(at),
            format!("{name} cannot extend {parent_name}, which is final"),
        );
        report.add(explain.finality(error, parent));
    }
    if let Err(unfit) = cx.types.extends(def, parent_def) {
        report.add(explain.bad_subtype(index, parent, unfit));
    }
}

/// A type and its descriptor name each other, and their supertypes pair up in the same way.
fn check_descriptors(report: &mut Reporter, group: RecGroup, index: TypeIdx, def: &TypeDef) {
    let (cx, explain) = (report.cx, report.cx.explainer());
    let def_of = |index: Option<TypeIdx>| cx.module.types.get(index?.index());
    let parent = def_of(def.supertype());
    type Clause = fn(&TypeDef) -> Option<Ref<TypeIdx>>;
    let (describes, descriptor): (Clause, Clause) = (|def| def.describes, |def| def.descriptor);
    for (keyword, clause, other_keyword, other_clause) in [
        ("describes", describes, "descriptor", descriptor),
        ("descriptor", descriptor, "describes", describes),
    ] {
        let own = clause(def);
        let inherited = parent.and_then(clause);
        let Some(Ref { at, value: Some(partner) }) = own else {
            if let (None, Some(inherited)) = (own, inherited) {
                let message = format!(
                    "{} needs a `({keyword} …)` clause, as its supertype has",
                    explain.type_name(index)
                );
                report.add(
                    Diagnostic::new(Code::Descriptor, explain.definition_span(index), message)
                        .label(report.span(inherited.at), "the supertype's clause"),
                );
            }
            continue;
        };
        let Some(partner_def) = def_of(Some(partner)) else { continue };
        let (name, partner_name) = (explain.type_name(index), explain.type_name(partner));
        let canonical = |index: Option<TypeIdx>| index.map(|index| cx.types.canonical(index));
        let message = if !matches!(def.composite, Composite::Struct(_)) {
            format!("only a struct can have a `({keyword} …)` clause")
        } else if !group.contains(partner) {
            format!("{name} and {partner_name} must be in the same `(rec …)`")
        } else if keyword == "describes" && partner >= index {
            format!("{partner_name} must be defined before its descriptor, {name}")
        } else if other_clause(partner_def).and_then(|back| back.value) != Some(index) {
            format!("{partner_name} must name {name} in a `({other_keyword} …)` clause in return")
        } else if keyword == "describes" && parent.is_some() && inherited.is_none() {
            format!("{name} cannot have a `({keyword} …)` clause, since its supertype has none")
        } else if inherited.is_some_and(|inherited| {
            canonical(inherited.value) != canonical(partner_def.supertype())
        }) {
            format!(
                "{partner_name} must directly extend the type in the `({keyword} …)` clause of {name}'s supertype"
            )
        } else {
            continue;
        };
        report.add(Diagnostic::new(Code::Descriptor, report.span(at), message));
    }
}
