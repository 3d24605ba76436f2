//! The order of type definitions, and `rec`. Older designs and Binaryen let a type refer to any
//! other. Types are moved above their first use, and only those on a cycle share a group: a
//! larger group would make types differ that were equal.

use std::collections::BTreeSet;
use std::mem;

use super::retype::{Plan, Retyper};
use super::shapes;
use crate::ast::{Idx, *};
use crate::base::{CompactSort, Span};
use crate::diagnostics::Edit;
use crate::diagnostics::causes::{self, Cause, Group};
use crate::diagnostics::context::FixContext;
use crate::diagnostics::edits::Commented;
use crate::language::Space;
use crate::semantics::validate::ModuleErrorKind;

/// Groups that refer to each other, by their positions, in the order that they must have.
type Cycle = Vec<usize>;

/// The types that a definition mentions.
fn references(def: &TypeDef) -> impl Iterator<Item = TypeIdx> {
    let in_values = def.composite.val_types().filter_map(|(ty, _)| ty.type_index());
    def.type_refs().filter_map(|ty| ty.value).chain(in_values)
}

/// Whether some type refers to a later group.
pub(super) fn is_needed(cx: &FixContext) -> bool {
    let types = &cx.module.types;
    cx.module.groups.iter().any(|group| {
        let later = group.range().end..types.len();
        types[group.range()]
            .iter()
            .flat_map(references)
            .any(|target| later.contains(&target.index()))
    })
}

/// Gives the forward references that one repair mends one cause. Returns whether that repair is
/// certain.
pub(super) fn repair(cx: &FixContext, faults: &mut Vec<Group>) -> bool {
    let Some(runs) = runs(cx) else { return false };
    let groups = &cx.module.groups;
    let recursive = runs.iter().flatten().filter(|cycle| cycle.len() > 1).flatten();
    let recursive: Vec<TypeIdx> = recursive.map(|&group| groups[group].first).collect();
    let new_indices = new_indices(cx, &runs);
    let moves = |old: usize| new_indices.get(old).is_some_and(|&new| new != old);
    let doubt = match shapes::is_equality_observed(cx, &recursive) {
        true => Some(shapes::EQUI_RECURSIVE),
        false => cx.unread_numbers().any(moves).then_some(super::UNREAD_INDEX),
    };
    let renumbering = renumbering(cx, &new_indices);
    let writer = Writer { cx, retyper: Retyper::new(cx, cx.types), renumbering: &renumbering };

    // Each run gets its own repair, unless numeric type indices force one repair for all.
    let changed: Vec<&[Cycle]> =
        runs.iter().map(Vec::as_slice).filter(|run| run.iter().flatten().count() > 1).collect();
    let repairs: Vec<&[&[Cycle]]> =
        changed.chunks(if renumbering.is_empty() { 1 } else { changed.len().max(1) }).collect();
    let mut repair_of = vec![None; groups.len()];
    for (repair, runs) in repairs.iter().enumerate() {
        runs.iter().copied().flatten().flatten().for_each(|&group| repair_of[group] = Some(repair));
    }
    for fault in faults.iter_mut() {
        if let Some(repair) = forward_reference(cx, fault).and_then(|group| repair_of[group]) {
            fault.cause = Some(Cause::TypeOrder(repair));
        }
    }
    *faults = causes::join(mem::take(faults));
    let mut is_repaired = false;
    for fault in faults {
        if let Some(Cause::TypeOrder(repair)) = fault.cause {
            fault.advice.offer(describe(repairs[repair]), writer.edits(repairs[repair]), doubt);
            is_repaired = doubt.is_none();
        }
    }
    is_repaired
}

/// The position of the group whose reference to a later one is reported.
fn forward_reference(cx: &FixContext, fault: &Group) -> Option<usize> {
    let (ModuleErrorKind::ForwardType { user, target }
    | ModuleErrorKind::LaterSupertype { sub: user, sup: target }) = fault.first().module_error()?
    else {
        return None;
    };
    let position = cx.module.groups.partition_point(|group| group.range().end <= user.index());
    (!cx.module.groups.get(position)?.contains(target)).then_some(position)
}

fn describe(runs: &[&[Cycle]]) -> String {
    let cycles = || runs.iter().copied().flatten();
    let message = match (cycles().any(|cycle| cycle.len() > 1), cycles().count() > runs.len()) {
        (true, false) => "enclose the types that refer to each other in `(rec …)`",
        (true, true) => {
            "move types above their first use, and enclose those that refer to each other in `(rec …)`"
        }
        (false, _) => "move types above their first use",
    };
    message.to_owned()
}

/// The new order, by Tarjan's algorithm. Each run is one group, after those of its dependencies
/// that no earlier run holds. `None` if no order would do.
fn runs(cx: &FixContext) -> Option<Vec<Vec<Cycle>>> {
    let Module { types, groups, .. } = cx.module;
    let count = groups.partition_point(|group| group.span.start < group.span.end);
    let group_of: Vec<usize> = groups[..count]
        .iter()
        .enumerate()
        .flat_map(|(at, group)| group.range().map(move |_| at))
        .collect();
    let needs = |group: usize| {
        let targets = types[groups[group].range()].iter().flat_map(references);
        let sorted: BTreeSet<usize> =
            targets.filter_map(|target| group_of.get(target.index()).copied()).collect();
        sorted.into_iter()
    };
    const PLACED: usize = usize::MAX;
    // For each group that was reached, the lowest position in `waiting` that it leads back to.
    let mut lowest: Vec<Option<usize>> = vec![None; count];
    let (mut runs, mut waiting) = (Vec::new(), Vec::new());
    for root in 0..count {
        let (mut run, mut path) = (Vec::new(), Vec::new());
        let mut next = Some(root).filter(|&root| lowest[root].is_none());
        loop {
            if let Some(group) = next.take() {
                lowest[group] = Some(waiting.len());
                path.push((group, waiting.len(), needs(group)));
                waiting.push(group);
            }
            let Some((group, position, targets)) = path.last_mut() else { break };
            let (group, position) = (*group, *position);
            match targets.next() {
                Some(target) if lowest[target].is_none() => next = Some(target),
                Some(target) => lowest[group] = lowest[group].min(lowest[target]),
                None => {
                    path.pop();
                    if lowest[group] == Some(position) {
                        let cycle = waiting.split_off(position);
                        cycle.iter().for_each(|&member| lowest[member] = Some(PLACED));
                        run.push(supertypes_first(cx, cycle, &group_of)?);
                    } else if let Some(&(outer, ..)) = path.last() {
                        lowest[outer] = lowest[outer].min(lowest[group]);
                    }
                }
            }
        }
        runs.push(run);
    }
    Some(runs)
}

/// `None` if the cycle runs through a `rec` that is written: its identity is the author's choice.
fn supertypes_first(cx: &FixContext, cycle: Cycle, group_of: &[usize]) -> Option<Cycle> {
    let groups = &cx.module.groups;
    if cycle.len() == 1 {
        return Some(cycle);
    } else if cycle.iter().any(|&group| groups[group].explicit) {
        return None;
    }
    let parent =
        |group: usize| group_of.get(cx.def(groups[group].first).supertype()?.index()).copied();
    let mut left: BTreeSet<usize> = cycle.into_iter().collect();
    let mut ordered = Vec::new();
    while let Some(first) = left.pop_first() {
        let chain = std::iter::successors(Some(first), |&group| {
            parent(group).filter(|parent| left.remove(parent))
        });
        let start = ordered.len();
        ordered.extend(chain);
        ordered[start..].reverse();
    }
    Some(ordered)
}

/// Each type's index after the move, by its index before.
fn new_indices(cx: &FixContext, runs: &[Vec<Cycle>]) -> Vec<usize> {
    let mut new_indices: Vec<usize> = (0..cx.module.types.len()).collect();
    let in_new_order =
        runs.iter().flatten().flatten().flat_map(|&group| cx.module.groups[group].range());
    in_new_order.enumerate().for_each(|(new, old)| new_indices[old] = new);
    new_indices
}

/// The edits to the type indices that are written as numbers, in text order.
fn renumbering(cx: &FixContext, new_indices: &[usize]) -> Vec<Edit> {
    let edit = |(span, old): (Span, usize)| {
        new_indices
            .get(old)
            .filter(|&&new| new != old)
            .map(|new| Edit::replace(span, new.to_string()))
    };
    cx.numbers_in(Space::Type).filter_map(edit).collect()
}

struct Writer<'s, 'a> {
    cx: &'s FixContext<'a>,
    retyper: Retyper<'s, 'a>,
    renumbering: &'s [Edit],
}

impl Writer<'_, '_> {
    fn edits(&self, runs: &[&[Cycle]]) -> Vec<Edit> {
        let mut plan = Plan::default();
        let mut rewritten = Vec::new();
        for run in runs {
            rewritten.extend(self.run(run, &mut plan));
        }
        rewritten.compact_sort();
        let is_outside = |edit: &&Edit| {
            let next = rewritten.partition_point(|span: &Span| span.end <= edit.span.start);
            rewritten.get(next).is_none_or(|span| edit.span.start < span.start)
        };
        plan.edits.extend(self.renumbering.iter().filter(is_outside).cloned());
        plan.edits
    }

    fn piece(&self, group: usize) -> Option<Commented> {
        Some(self.cx.editor.commented(self.cx.node_at(self.cx.module.groups[group].span.start)?))
    }

    /// Writes a run in the place of its first group. Returns the spans of its groups.
    fn run(&self, run: &[Cycle], plan: &mut Plan) -> Vec<Span> {
        let (text, editor) = (self.cx.text, self.cx.editor);
        let mut old: Vec<Commented> =
            run.iter().flatten().filter_map(|&group| self.piece(group)).collect();
        old.compact_sort_by_key(|piece| piece.whole);
        let is_adjacent = |pair: &&[Commented]| {
            text[pair[0].whole.end as usize..pair[1].whole.start as usize].trim().is_empty()
        };
        let (in_place, moved) = old.split_at(1 + old.windows(2).take_while(is_adjacent).count());
        let (first, last) = (in_place[0], in_place[in_place.len() - 1]);

        let line_break = editor.line_break(first.form.start);
        let mut new = run
            .iter()
            .map(|cycle| self.cycle(cycle, &line_break, plan))
            .collect::<Vec<_>>()
            .join(&line_break);
        let new_last = run.iter().flatten().last().and_then(|&group| self.piece(group));
        if new_last.is_some_and(|piece| piece.ends_in_line_comment) && !last.ends_in_line_comment {
            new += &line_break;
        }
        plan.edits.push(Edit::replace(first.whole.to(last.whole), new));
        plan.edits.extend(moved.iter().map(|piece| editor.cut(piece.whole)));
        old.iter().map(|piece| piece.form).collect()
    }

    fn cycle(&self, cycle: &[usize], line_break: &str, plan: &mut Plan) -> String {
        let (text, newline) = (self.cx.text, self.cx.editor.newline);
        let is_rec = cycle.len() > 1;
        let mut new = String::from(if is_rec { "(rec" } else { "" });
        for (position, &group) in cycle.iter().enumerate() {
            let Some(Commented { form, whole, .. }) = self.piece(group) else { continue };
            let mut code = self.renumbered(Span::new(whole.start, form.end));
            if is_rec {
                self.retyper.pin(self.cx.module.groups[group].first, plan);
                // The lines of a block comment stay as they are.
                if !code.contains("(;") {
                    code = code.replace(newline, &format!("{newline}  "));
                }
                code = format!(
                    "{line_break}  {code}{}",
                    if position + 1 == cycle.len() { ")" } else { "" }
                );
            }
            new.extend([&code, &text[form.end as usize..whole.end as usize]]);
        }
        new
    }

    fn renumbered(&self, span: Span) -> String {
        let first = self.renumbering.partition_point(|edit| edit.span.start < span.start);
        let (mut new, mut copied) = (String::new(), span.start as usize);
        for edit in self.renumbering[first..].iter().take_while(|edit| edit.span.start < span.end) {
            new.extend([&self.cx.text[copied..edit.span.range().start], &edit.text]);
            copied = edit.span.range().end;
        }
        new + &self.cx.text[copied..span.end as usize]
    }
}
