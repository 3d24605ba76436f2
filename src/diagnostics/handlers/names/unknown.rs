//! Names that nothing declares, with what was probably meant.

use std::borrow::Cow;

use foldhash::HashSet;

use crate::ast::{Func, Idx, Instr, Name, TypeIdx, ValType};
use crate::base::{Offset, Span, clip, counted, nearest};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::finding::Finding;
use crate::diagnostics::frontend::advice;
use crate::diagnostics::handlers::MAX_LABELLED;
use crate::diagnostics::handlers::syntax::offer_operand_for_memory;
use crate::diagnostics::usage::is_set_before_use;
use crate::diagnostics::{Code, Diagnostic, Edit, Remedy};
use crate::language::{Keyword, Op, Space};
use crate::semantics::resolve::{NameError, NameErrorKind, Scope};

/// How many of a struct's fields, or of a function's locals or labels, an error lists.
const MAX_LISTED: usize = 8;

fn join_the_parts() -> String {
    advice(
        "join the parts with `wgc check --join`, or list them under `[[module]]` in a `wgc.toml`",
        "list the parts in a project's `modules`: see `assembleProject`",
    )
}

/// One error for all the uses of an unknown name, placed at the first use.
pub(in crate::diagnostics::handlers) fn word(
    cx: &FixContext,
    scope: Scope,
    findings: &[Finding],
) -> Diagnostic {
    let text = cx.text;
    let uses: Vec<Span> = findings.iter().map(|finding| cx.locator.token(finding.at())).collect();
    let (written, name, space) =
        (clip(&text[uses[0].range()]), cx.locator.name(uses[0].start), scope.space());
    let mut error = match scope {
        Scope::Fields(ty) if ty.index() < cx.module.types.len() => {
            unknown_field(cx, uses[0], ty, &name)
        }
        _ => Diagnostic::new(
            Code::UnknownName,
            uses[0],
            format!("unknown {} `{written}`", space.noun()),
        ),
    };
    for &other in uses[1..].iter().take(MAX_LABELLED) {
        error = error.label(other, "also used here");
    }
    if uses.len() > 1 + MAX_LABELLED {
        error = error.note(format!("it is used {} times in all", uses.len()));
    }
    if let Some(other) = other_variable(cx, space, &name, uses[0].start) {
        return offer_other_variable(cx, error, other, &uses);
    }
    let other_kind = of_another_kind(cx, space, &name, uses[0].start);
    error = offer_operand_for_memory(cx, error.notes_from(other_kind.clone()), space);

    let candidates = candidates(cx, scope);
    if let Some(same) = candidates.iter().find(|candidate| candidate.spelling(text) == name) {
        return out_of_reach(cx, error, scope, same.span(text));
    }
    let near = nearest_among(cx, &candidates, &name);
    // A name that is both set and read is probably an undeclared local and not a typo. Offering a
    // similar local in its place would hide a bug.
    let declaration =
        if let Scope::Locals(func) = scope { declare_local(cx, func, &uses) } else { None };
    let is_variable = declaration.as_ref().is_some_and(|&(_, is_set_and_read)| is_set_and_read);
    if let Some(id) = near.filter(|_| !is_variable) {
        let meant = &text[id.span(text).range()];
        error = error.suggest(
            format!("did you mean `{}`?", clip(meant)),
            uses.iter().map(|&span| Edit::replace(span, meant)).collect(),
        );
    } else if let Scope::Module(_) = scope {
        let may_be_elsewhere = !cx.is_joined && (other_kind.is_none() || uses.len() > MAX_LABELLED);
        error = error.notes_from(may_be_elsewhere.then(|| {
            format!(
                "nothing here defines or imports it: if another file does, {}",
                join_the_parts()
            )
        }));
    } else {
        error = error.notes_from(list(cx, scope, &candidates));
    }
    match declaration.filter(|_| is_variable || near.is_none()) {
        Some((edit, _)) => error
            .label(Span::at(edit.span.start), "the function's declarations end here")
            .suggest(format!("declare it: `{}`", clip(edit.text.trim())), vec![edit]),
        None => error,
    }
}

/// The one error for all the items that a part of a module takes from the other parts.
pub(in crate::diagnostics::handlers) fn part_of_module(
    cx: &FixContext,
    findings: &[Finding],
) -> Diagnostic {
    let mut seen = HashSet::default();
    let mut missing = Vec::new();
    for finding in findings {
        if let Finding::Name(&NameError { at, kind: NameErrorKind::Unknown(scope) }) = *finding
            && seen.insert((scope, cx.locator.name(at)))
        {
            missing.push((cx.locator.token(at), scope.space().noun()));
        }
    }
    let (first, noun) = missing[0];
    let message = format!(
        "unknown {noun} `{}`, and {}: this looks like a part of a module",
        clip(&cx.text[first.range()]),
        counted(missing.len() - 1, "other name")
    );
    let mut error = Diagnostic::new(Code::UnknownName, first, message)
        .here("nothing here defines or imports it");
    for &(span, noun) in missing[1..].iter().take(MAX_LABELLED) {
        error = error.label(span, format!("nor this {noun}"));
    }
    Diagnostic { remedy: Some(Remedy::JoinParts), ..error }.note(join_the_parts())
}

/// Explains a label or parameter that has the name but is out of scope: `(block $a) (br $a)`.
fn out_of_reach(cx: &FixContext, error: Diagnostic, scope: Scope, same: Span) -> Diagnostic {
    let clause = cx
        .node_at(error.span().start)
        .and_then(|name| name.parent())
        .filter(|form| form.keyword().is_some_and(Keyword::is_catch));
    let (label, note) = match scope {
        Scope::Labels(_)
            if clause.and_then(|form| form.parent()).is_some_and(|block| {
                block.span().start < same.start && block.folded_op() == Some(Op::TryTable)
            }) =>
        {
            (
                "this is the label of the `try_table` itself",
                "a clause branches out of its `try_table`: enclose that in a `block` with the label",
            )
        }
        Scope::Labels(_) => (
            "this block has that label, but does not enclose the branch",
            "a branch can only leave a block, or repeat a loop, that it stands in",
        ),
        _ => (
            "the type names this parameter",
            "names in a type definition bind nothing: repeat the `(param …)` list in the function",
        ),
    };
    error.label(same, label).note(note)
}

fn has_local(cx: &FixContext, name: &str, at: Offset) -> bool {
    let locals = cx.func_at(at).map(|func| candidates(cx, Scope::Locals(func.head.span.start)));
    locals.into_iter().flatten().any(|id| id.spelling(cx.text) == name)
}

/// The other kind of variable, if one has this name: `Space::Global` for `(local.get $g)` when `$g`
/// is a global, and the reverse.
fn other_variable(cx: &FixContext, space: Space, name: &str, at: Offset) -> Option<Space> {
    match space {
        Space::Local => cx.has_item(Space::Global, name).then_some(Space::Global),
        Space::Global => has_local(cx, name, at).then_some(Space::Local),
        _ => None,
    }
}

/// Whether `name` is a local or a global at `at`. A local comes first.
pub(in crate::diagnostics::handlers) fn variable_kind(
    cx: &FixContext,
    name: &str,
    at: Offset,
) -> Option<Space> {
    other_variable(cx, Space::Global, name, at)
        .or_else(|| other_variable(cx, Space::Local, name, at))
}

fn offer_other_variable(
    cx: &FixContext,
    error: Diagnostic,
    other: Space,
    uses: &[Span],
) -> Diagnostic {
    let kind = other.noun();
    let edit = |name: &Span| {
        let keyword = cx.node_at(name.start)?.previous_sibling()?;
        let access = keyword
            .text()
            .split_once('.')
            .map(|it| it.1)
            .filter(|access| matches!(*access, "get" | "set"))?;
        let is_visible =
            other == Space::Global || has_local(cx, &cx.locator.name(name.start), name.start);
        is_visible.then(|| Edit::replace(keyword.span(), format!("{kind}.{access}")))
    };
    let advice = format!("there is a {kind} of this name: use `{kind}.get` and `{kind}.set`");
    match uses.iter().map(edit).collect() {
        Some(edits) => error.suggest(advice, edits),
        None => error.note(advice),
    }
}

/// The edit that declares a missing local with the type that its uses show, and whether it is both
/// set and read.
fn declare_local(cx: &FixContext, func: Offset, uses: &[Span]) -> Option<(Edit, bool)> {
    let func = cx.func_at(func).filter(|func| cx.may_search(func.body.instrs.len()))?;
    let is_use = |instr: &&Instr| {
        instr.is_named(0) && uses.binary_search_by_key(&instr.args[0], |span| span.start).is_ok()
    };
    let (mut stored, mut expected) = (Vec::new(), Vec::new());
    let (mut is_set, mut is_read) = (false, false);
    for instr in func.body.instrs.iter().filter(is_use) {
        (is_set, is_read) =
            (is_set || instr.op != Op::LocalGet, is_read || instr.op == Op::LocalGet);
        let top = cx.stacks.get(&instr.at).and_then(|(_, top)| top.last());
        stored.extend(top.map(|operand| operand.ty).filter(|&ty| cx.is_known(ty)));
        expected.extend(cx.expected_types.get(&instr.at).filter(|&&ty| cx.is_known(ty)));
    }
    let ty = if stored.is_empty() && expected.is_empty() {
        ValType::I32
    } else {
        cx.type_between(&stored, &expected, !is_set_before_use(func, |instr| is_use(&instr)))?
    };
    let local = format!("(local {} {})", &cx.text[uses[0].range()], cx.spell(ty));
    Some((cx.add_to_header(func, &local)?, is_set && is_read))
}

/// A note for a name that belongs to another kind of item: `(call $g)`, when `$g` is a global.
fn of_another_kind(cx: &FixContext, space: Space, name: &str, at: Offset) -> Option<String> {
    let before = cx.text[..at as usize].trim_end();
    let follows_access = [Op::StructGet, Op::StructGetS, Op::StructGetU, Op::StructSet]
        .iter()
        .any(|op| before.ends_with(op.name()));
    if space == Space::Type
        && follows_access
        && types(cx).any(|ty| cx.names.field(ty, name.to_owned().into()).is_some())
    {
        return Some("a field has this name: the type comes first, then the field".into());
    }
    let other = Space::MODULE.into_iter().find(|&other| cx.has_item(other, name))?;
    (!matches!(space, Space::Field | Space::Label)).then(|| {
        format!("some {} has this name, but each kind of item has names of its own", other.noun())
    })
}

/// Every type index, or none if the search budget is used up.
fn types(cx: &FixContext) -> impl Iterator<Item = TypeIdx> + use<> {
    let count = cx.module.types.len();
    (0..if cx.may_search(count) { count as u32 } else { 0 }).map(TypeIdx)
}

/// A note that lists a struct's fields, or a function's locals or labels.
fn list(cx: &FixContext, scope: Scope, ids: &[Name]) -> Option<String> {
    let (lead, without) = match scope {
        Scope::Fields(_) => {
            ("its fields are", "a field without a name goes by its position, from 0")
        }
        Scope::Locals(_) => (
            "the function's parameters and locals are",
            "only a function's `(param …)` and `(local …)` declare one",
        ),
        _ => {
            ("the function's labels are", "a label follows its block's keyword: `(block $done …)`")
        }
    };
    if ids.is_empty() {
        return cx.may_search(0).then(|| without.to_owned());
    }
    let listed: Vec<_> = ids.iter().take(MAX_LISTED).map(|&id| cx.explain.id(id)).collect();
    let more = if ids.len() > MAX_LISTED { " and more" } else { "" };
    Some(format!("{lead} `{}`{more}", listed.join("`, `")))
}

fn unknown_field(cx: &FixContext, span: Span, ty: TypeIdx, name: &str) -> Diagnostic {
    let explain = cx.explain;
    let message =
        format!("unknown field `{}` in {}", clip(&cx.text[span.range()]), explain.type_name(ty));
    let error = Diagnostic::new(Code::UnknownName, span, message)
        .label(explain.definition_span(ty), "the type is defined here");
    let has_it = |other: &TypeIdx| cx.names.field(*other, name.to_owned().into()).is_some();
    if let Some(parent) = cx.def(ty).supertype().filter(has_it) {
        error
            .label(explain.definition_span(parent), "this supertype has a field of that name")
            .note("field names are not inherited: each type names its own fields")
    } else if let Some(child) =
        types(cx).filter(|&other| cx.def(other).supertype() == Some(ty)).find(has_it)
    {
        error
            .label(explain.definition_span(child), "this subtype has a field of that name")
            .note("to reach a subtype's field, `ref.cast` to that type and name it here")
    } else {
        error
    }
}

/// The names that `scope` declares, or none if the search budget is used up.
fn candidates(cx: &FixContext, scope: Scope) -> Vec<Name> {
    /// Comparing two names costs about as much as this many steps of another search.
    const COST: usize = 4;
    if !cx.may_search(0) {
        return Vec::new();
    }
    let module = cx.module;
    let func = |at| -> Option<&Func> { cx.func_at(at) };
    let ids: Vec<Option<Name>> = match scope {
        Scope::Module(space) => module.heads(space).map(|head| head.binding.id).collect(),
        Scope::Fields(ty) => module
            .types
            .get(ty.index())
            .iter()
            .flat_map(|def| def.composite.fields())
            .map(|field| field.binding.id)
            .collect(),
        Scope::Labels(at) => {
            let instrs = func(at).into_iter().flat_map(|func| &func.body.instrs);
            instrs.map(|instr| instr.label().filter(|_| instr.op.opens_block())).collect()
        }
        Scope::Locals(at) => {
            let signature =
                func(at).and_then(|func| cx.signature_of(func).or(Some(&func.ty.as_ref()?.inline)));
            let params = signature.into_iter().flat_map(|signature| &signature.params);
            params
                .chain(func(at).into_iter().flat_map(|func| &func.locals))
                .map(|decl| decl.binding.id)
                .collect()
        }
    };
    cx.may_search(COST * ids.len());
    ids.into_iter().flatten().collect()
}

/// The name in `scope` that `name` most likely misspells.
pub(in crate::diagnostics) fn nearest_name(
    cx: &FixContext,
    scope: Scope,
    name: &str,
) -> Option<Name> {
    nearest_among(cx, &candidates(cx, scope), name)
}

fn nearest_among(cx: &FixContext, ids: &[Name], name: &str) -> Option<Name> {
    let spellings: Vec<Cow<str>> = ids.iter().map(|id| id.spelling(cx.text)).collect();
    let meant = nearest(name, &spellings)?;
    Some(ids[spellings.iter().position(|spelling| spelling == meant)?])
}
