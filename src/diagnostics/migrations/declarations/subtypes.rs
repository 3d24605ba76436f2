//! `sub` on a type that is extended. Until 2023 there was no `final`, and every type was open.

use foldhash::{HashMap, HashSet};

use super::retype::{Plan, Retyper};
use crate::ast::{Module, TypeIdx};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::causes::Group;
use crate::diagnostics::context::FixContext;
use crate::diagnostics::migrations::Advice;
use crate::diagnostics::migrations::field::Field;
use crate::diagnostics::migrations::version::SyntaxVersion;
use crate::semantics::draft;
use crate::semantics::validate::{ModuleErrorKind, Types};

/// Offers to open each final type that is extended. Returns the errors for the draft's types that
/// are equal there and not today.
pub(super) fn open(cx: &FixContext, fields: &[Field], groups: &mut [Group]) -> Vec<Diagnostic> {
    let parent = |group: &Group| match group.first().module_error()? {
        ModuleErrorKind::FinalSupertype { sup, .. } => Some(sup),
        _ => None,
    };
    let draft_types = super::is_of_the_draft(fields).then(|| draft_equivalence(cx)).flatten();
    if draft_types.is_none() && !groups.iter().any(|group| parent(group).is_some()) {
        return Vec::new();
    }
    let types = draft_types.as_ref().unwrap_or(cx.types);
    let (retyper, mut opened) = (Retyper::new(cx, types), HashSet::default());
    for group in groups {
        if let Some(parent) = parent(group) {
            opened.insert(types.canonical(parent));
            offer_opening(cx, &retyper, parent, &mut group.advice);
        }
    }
    if draft_types.is_some() { parted_types(cx, types, &retyper, &opened) } else { Vec::new() }
}

/// Which types are equal by the draft's rules. `None` if the text says `final`, which the draft did
/// not have.
fn draft_equivalence(cx: &FixContext) -> Option<Types> {
    let Module { types, groups, .. } = cx.module;
    let has_final = types.iter().any(|def| def.is_final && def.sub_at.is_some());
    (!has_final).then(|| {
        let mut module =
            Module { types: types.clone(), groups: groups.clone(), ..Module::default() };
        draft::open_all_types(&mut module);
        Types::new(&module)
    })
}

/// For each type, one that it equalled in the draft and does not today. Empty if the text is surely
/// the draft's, since [`open`] then makes them equal again.
pub fn parted_by_final(cx: &FixContext, fields: &[Field]) -> HashMap<TypeIdx, TypeIdx> {
    let mut twins = HashMap::default();
    let Some(draft) = draft_equivalence(cx).filter(|_| !super::is_of_the_draft(fields)) else {
        return twins;
    };
    let written = (0..).map(TypeIdx).zip(&cx.module.types).filter(|(_, def)| !def.is_implicit());
    for (index, _) in written.clone() {
        let first = draft.canonical(index);
        if cx.types.canonical(index) != cx.types.canonical(first) {
            twins.extend([(index, first), (first, index)]);
        }
    }
    for (index, _) in written {
        twins.extend(twins.get(&cx.types.canonical(index)).map(|&twin| (index, twin)));
    }
    twins
}

fn offer_opening(cx: &FixContext, retyper: &Retyper, index: TypeIdx, advice: &mut Advice) {
    let mut plan = Plan::default();
    retyper.open(index, &mut plan);
    let name = cx.explain.type_name(index);
    let message = match retyper.equals(index).len() {
        1 => format!("open {name} with `(sub …)`"),
        _ => format!(
            "open {name} with `(sub …)`, and the types equal to it, so that they stay equal"
        ),
    };
    advice.offer(message, plan.edits, plan.doubt);
}

/// In the draft, `(struct)` and `(sub (struct))` are one type. Today they are two, and only a cast
/// at run time would show it. So this is reported before other repairs remove the signs of the
/// draft.
fn parted_types(
    cx: &FixContext,
    types: &Types,
    retyper: &Retyper,
    opened: &HashSet<TypeIdx>,
) -> Vec<Diagnostic> {
    let explain = cx.explain;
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
        let (name, equal) = (explain.type_name(closed), explain.type_name(open));
        let message = format!(
            "{name} was the same type as {equal}, but without `sub` it is now final, and differs"
        );
        let error = SyntaxVersion::Gc2022.error(explain.definition_span(closed), message);
        let mut advice = Advice::default();
        offer_opening(cx, retyper, closed, &mut advice);
        Some(error.label(explain.definition_span(open), "this one is open").with_advice(advice))
    });
    parted.collect()
}
