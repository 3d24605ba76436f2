//! Gives each allocation an operand for each new field: its default value, or else a comment that
//! marks the place. The allocation then keeps its error until the operand is written.

use super::{Change, Extension, FieldText, Lacking, runs};
use crate::ast::{Instr, TypeIdx};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::typing::{StackValue, folded_into};
use crate::language::Op;

/// An allocation, with the values before it.
struct Allocation<'s> {
    instr: &'s Instr,
    ty: TypeIdx,
    stack: &'s [StackValue],
    /// How many operands follow those of the fields: `struct.new_desc` takes a descriptor.
    extra: usize,
}

impl Document<'_> {
    pub(super) fn extend_allocations(
        &self,
        all: &[&FieldText],
        lacking: &Lacking,
        found: &mut Extension,
    ) {
        let mut changes = Vec::new();
        for body in self.bodies(self.whole()) {
            self.walk_stack(body, |instr, _, stack| {
                let is_default = match instr.op {
                    Op::StructNew | Op::StructNewDesc => false,
                    Op::StructNewDefault | Op::StructNewDefaultDesc => true,
                    _ => return None,
                };
                let (&ty, missing) = lacking.get_key_value(&instr.index(0)?)?;
                if is_default {
                    let unset = all.iter().copied().filter(|field| field.default.is_none());
                    let mark = self.mark(instr, &Vec::from_iter(unset.clone()));
                    found.is_begun |= mark.is_none() && unset.count() > 0;
                    changes.extend(mark);
                    return None;
                }
                let extra = usize::from(instr.op == Op::StructNewDesc);
                let allocation = Allocation { instr, ty, stack, extra };
                let absent = self.absent_operands(&allocation, all, missing);
                let count = self.field_list(ty).len() + missing.len() - absent.len() + extra;
                let added = self.add_operands(&allocation, count, absent);
                found.is_begun |= absent.len() < all.len() || added.is_empty();
                changes.extend(added);
                Some(count)
            });
        }
        // In flat code, an allocation and the one that is its first operand start at the same place.
        // The new first operand of the outer one must come first.
        found.changes.extend(changes.into_iter().rev());
    }

    /// Those of the `new` fields that an allocation has no operand for. Its type's definition is
    /// `missing` some of them.
    fn absent_operands<'r, 'f>(
        &self,
        &Allocation { instr, ty, stack, extra }: &Allocation,
        new: &'r [&'f FieldText],
        missing: &'r [&'f FieldText],
    ) -> &'r [&'f FieldText] {
        let fields = self.field_list(ty);
        let (inside, count) = (folded_into(instr, stack).len(), fields.len() + missing.len());
        if inside == count + extra || count < new.len() {
            return &[];
        }
        let is_old_count = inside + new.len() == count + extra;
        if !missing.is_empty() {
            return if is_old_count { new } else { missing };
        }
        // The definition has the fields already, so only the operands tell whether they are older.
        let fits = |absent: &[&FieldText]| {
            let is_given = |&at: &usize| absent.iter().all(|it| it.position != at);
            let mut values = stack.iter().rev().skip(extra);
            (0..count).rev().filter(is_given).all(|at| {
                values
                    .next()
                    .is_some_and(|it| self.analysis().types.is_subtype(it.ty, fields[at].ty))
            })
        };
        if fits(new) && (is_old_count && inside > 0 || !fits(&[])) { new } else { &[] }
    }

    /// Adds the `absent` operands to an allocation that has `count` others.
    fn add_operands(
        &self,
        &Allocation { instr, stack, .. }: &Allocation,
        count: usize,
        absent: &[&FieldText],
    ) -> Vec<Change> {
        let Some(operands) = stack.len().checked_sub(count).map(|first| &stack[first..]) else {
            return Vec::from_iter(self.mark(instr, absent));
        };
        let change = |(gap, run): (usize, &[&FieldText])| {
            let start = operands.first().map_or(instr.at, |first| first.start.min(instr.at));
            if self.is_marked(start, instr, run) {
                return None;
            }
            match self.insert_operands(instr, operands, gap, run) {
                alternatives if alternatives.is_empty() => self.mark(instr, run),
                alternatives => Some(Change { owner: instr.at, alternatives }),
            }
        };
        runs(absent).filter_map(change).collect()
    }

    /// The ways to push the values of `fields` after the first `gap` of `operands`. There is none
    /// between two results of one call.
    fn insert_operands(
        &self,
        instr: &Instr,
        operands: &[StackValue],
        gap: usize,
        fields: &[&FieldText],
    ) -> Vec<(Span, String)> {
        let in_style_of = |neighbour: Offset| {
            let operand = |field: &&FieldText| match &field.default {
                Some(code) if self.locator().is_form(neighbour) => format!("({code})"),
                Some(code) => code.clone(),
                None => mark_of(field),
            };
            Vec::from_iter(fields.iter().map(operand))
        };
        let after = |value: &StackValue| {
            let producer = self.instr_node(value.producer).filter(|_| value.is_last)?;
            let last = producer.form.or(producer.immediates().last()).unwrap_or(producer.keyword);
            Some(self.insert_after(value.producer, last, &in_style_of(value.producer)))
        };
        let before = |at: Offset| {
            Some(self.insert_before(self.tree().node_starting_at(at)?, &in_style_of(at)))
        };
        let is_nested = folded_into(instr, operands).len() == operands.len();
        let form = self.instr_node(instr.at).and_then(|it| it.form).filter(|_| is_nested);
        let second = match (operands.get(gap), form) {
            (Some(next), _) if next.is_first && (gap == 0 || is_nested) => before(next.start),
            (None, Some(form)) => self.insert_last(form, &in_style_of(instr.at)),
            (None, None) => before(instr.at),
            _ => None,
        };
        let previous = gap.checked_sub(1).and_then(|previous| operands.get(previous));
        previous.and_then(after).into_iter().chain(second).collect()
    }

    /// Marks the allocation itself, where the operands for `fields` have no place.
    fn mark(&self, instr: &Instr, fields: &[&FieldText]) -> Option<Change> {
        let node = self.instr_node(instr.at).filter(|_| !fields.is_empty())?;
        let marks = String::from_iter(fields.iter().map(|field| format!(" {}", mark_of(field))));
        let alternatives = vec![(Span::at(node.head().end), marks.clone())];
        let is_new = !self.text[node.head().end as usize..].starts_with(&marks);
        is_new.then_some(Change { owner: instr.at, alternatives })
    }

    /// Whether an earlier run has left its mark for one of `fields` between `start` and the end of
    /// the allocation.
    fn is_marked(&self, start: Offset, instr: &Instr, fields: &[&FieldText]) -> bool {
        let Some(node) = self.instr_node(instr.at) else { return false };
        let code = self.source(Span::new(start, node.span().end));
        fields.iter().any(|field| field.default.is_none() && code.contains(&mark_of(field)))
    }
}

fn mark_of(field: &FieldText) -> String {
    // A quoted name may hold what starts or ends a comment.
    format!("(; TODO: {} ;)", field.title().replace(';', ""))
}
