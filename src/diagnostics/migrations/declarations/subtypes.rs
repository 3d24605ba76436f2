//! `sub` on a type that is extended. Until 2023 there was no `final`, and every type was open.

use foldhash::{HashMap, HashSet};

use super::retype::{Plan, Retyper};
use crate::ast::*;
use crate::diagnostics::migrations::context::FixContext;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::diagnostics::{self, Code, Diagnostic};
use crate::semantics::draft;
use crate::semantics::validate::Types;

/// How many further subtypes an error points at.
const MAX_OTHERS: usize = 3;

pub(super) fn open(cx: &FixContext, fields: &[Field], errors: &mut Vec<Diagnostic>) {
    let draft_types = draft_equivalence(cx, fields);
    if draft_types.is_none() && !errors.iter().any(|error| error.code == Code::FinalSupertype) {
        return;
    }
    let types = draft_types.as_ref().unwrap_or(cx.types);
    let retyper = Retyper::new(cx, types);
    let opened = open_extended(cx, types, &retyper, errors);
    if draft_types.is_some() {
        errors.extend(parted_twins(cx, types, &retyper, &opened));
        diagnostics::sort(errors);
    }
}

/// Which types are equal by the draft's rules, if the text is surely the draft's.
fn draft_equivalence(cx: &FixContext, fields: &[Field]) -> Option<Types> {
    let Module { types, groups, .. } = cx.module;
    let has_final = types.iter().any(|def| def.is_final && def.sub_at.is_some());
    (super::is_of_the_draft(fields) && !has_final).then(|| {
        let mut module =
            Module { types: types.clone(), groups: groups.clone(), ..Module::default() };
        draft::open_all_types(&mut module);
        Types::new(&module)
    })
}

/// Leaves one error for each final type that is extended, with its repair. Returns those types.
fn open_extended(
    cx: &FixContext,
    types: &Types,
    retyper: &Retyper,
    errors: &mut Vec<Diagnostic>,
) -> HashSet<TypeIdx> {
    let mut firsts: HashMap<TypeIdx, usize> = HashMap::default();
    let mut kept: Vec<Diagnostic> = Vec::with_capacity(errors.len());
    for mut error in errors.drain(..) {
        let span = error.span();
        let parent = cx.node_at(span.start).filter(|_| error.code == Code::FinalSupertype);
        if let Some(parent) = parent.and_then(|parent| cx.type_index(parent)) {
            let first = *firsts.entry(types.canonical(parent)).or_insert(kept.len());
            if let Some(first) = kept.get_mut(first) {
                if first.labels.len() <= MAX_OTHERS + 1 {
                    first
                        .labels
                        .push(diagnostics::Label { span, message: "also extended here".into() });
                }
                continue;
            }
            offer_opening(cx, retyper, parent, &mut error);
        }
        kept.push(error);
    }
    *errors = kept;
    firsts.into_keys().collect()
}

fn offer_opening(cx: &FixContext, retyper: &Retyper, index: TypeIdx, error: &mut Diagnostic) {
    let mut plan = Plan::default();
    retyper.open(index, &mut plan);
    let name = cx.context.explainer().type_name(index);
    let message = match retyper.equals(index).len() {
        1 => format!("open {name} with `(sub …)`"),
        _ => format!(
            "open {name} with `(sub …)`, and the types equal to it, so that they stay equal"
        ),
    };
    super::offer(error, message, plan.edits, plan.doubt);
}

/// In the draft, `(struct)` and `(sub (struct))` are one type. Today only a cast would show that
/// they are two, so this must be said while the text is still known to be the draft's.
fn parted_twins(
    cx: &FixContext,
    types: &Types,
    retyper: &Retyper,
    opened: &HashSet<TypeIdx>,
) -> Vec<Diagnostic> {
    let explain = cx.context.explainer();
    let classes = (0..cx.module.types.len() as u32).map(TypeIdx);
    let classes =
        classes.filter(|&index| types.canonical(index) == index && !opened.contains(&index));
    let parted = classes.filter_map(|class| {
        let find = |is_final| {
            let mut members = retyper.equals(class).iter().copied();
            members.find(|&member| {
                cx.def(member).is_final == is_final && !cx.def(member).is_implicit()
            })
        };
        let (closed, open) = (find(true)?, find(false)?);
        let (name, twin) = (explain.type_name(closed), explain.type_name(open));
        let message = format!(
            "{name} was the same type as {twin}, but without `sub` it is now final, and differs"
        );
        let mut error = SyntaxVersion::Gc2022.error(explain.definition_span(closed), message);
        offer_opening(cx, retyper, closed, &mut error);
        Some(error.label(explain.definition_span(open), "this one is open"))
    });
    parted.collect()
}
