//! Guesses which fields have just been added to a struct type.

use std::iter;

use super::NewFields;
use crate::ast::{Idx, Instr, TypeIdx};
use crate::base::Span;
use crate::ide::document::{Document, touches};
use crate::ide::symbols::Symbol;
use crate::ide::typing::folded_into;
use crate::language::Op;

impl Document<'_> {
    /// The struct type whose definition or allocation is at `span`.
    pub(in crate::ide) fn struct_at(&self, span: Span) -> Option<TypeIdx> {
        let mut types = (0..).map(TypeIdx).zip(&self.module().types);
        let defined = types.find(|(_, def)| !def.is_implicit() && touches(def.span, span));
        let allocated = || {
            // The cursor may be past the start of a constant expression's last instruction.
            let bodies = self.bodies(Span::new(0, span.end));
            let near = bodies.filter(|it| it.func.is_none_or(|func| touches(func.head.span, span)));
            let instrs = near.flat_map(|body| &body.expr.instrs);
            let earlier = instrs.filter(|it| it.op == Op::StructNew && it.at <= span.end);
            let around = earlier
                .filter(|it| self.instr_node(it.at).is_some_and(|it| touches(it.span(), span)));
            around.max_by_key(|instr| instr.at)?.index(0)
        };
        defined
            .map(|(ty, _)| ty)
            .or_else(allocated)
            .filter(|&ty| !self.field_list(ty).is_empty() || self.parent(ty).is_some())
    }

    /// The guesses for the hierarchy of `ty`, with the selection `span`, the likeliest first.
    pub(in crate::ide) fn guess_new_fields(&self, ty: TypeIdx, span: Span) -> Vec<NewFields> {
        let selected = self.selected_fields(ty, span);
        let mut guesses = match self.fields_that_subtypes_lack(ty) {
            Some(lacked) => vec![Some(lacked), selected],
            None => vec![selected, self.fields_that_allocations_lack(ty)],
        };
        guesses.dedup();
        guesses.into_iter().flatten().collect()
    }

    /// The highest type from `ty` up that has a subtype without some of its fields.
    pub(in crate::ide) fn fields_that_subtypes_lack(&self, ty: TypeIdx) -> Option<NewFields> {
        let ancestors = Vec::from_iter(iter::successors(Some(ty), |&ty| self.parent(ty)));
        let lacked = |(child, root): (TypeIdx, TypeIdx)| {
            // Up to the last name that both have in one place, a different name is no omission.
            let (own, inherited) = (self.field_list(child), self.field_list(root));
            let is_shared = |(own, inherited)| {
                self.field_name(own).is_some_and(|name| Some(name) == self.field_name(inherited))
            };
            let same = own.iter().zip(inherited).rposition(is_shared).map_or(0, |last| last + 1);
            let mut own = own[same..].iter().peekable();
            let inherited = inherited.iter().enumerate().skip(same);
            let skipped = inherited
                .filter(|(_, field)| own.next_if(|own| self.repeats(own, field)).is_none());
            let positions = Vec::from_iter(skipped.map(|(position, _)| position));
            (!positions.is_empty()).then_some(NewFields { root, positions })
        };
        // The ancestors are in descending order.
        let is_ancestor = |parent: TypeIdx| ancestors.binary_search_by(|it| parent.cmp(it)).is_ok();
        let family = self.descendants(*ancestors.last()?).into_iter();
        let all = family.filter(|&(_, parent)| is_ancestor(parent)).filter_map(lacked);
        // A subtype that gives an old field another name seems to lack that one too.
        all.min_by_key(|new| (new.root, new.positions.len()))
    }

    fn selected_fields(&self, ty: TypeIdx, span: Span) -> Option<NewFields> {
        let is_selected = |&field: &Symbol| {
            let whole = self.declaration(field).map(|it| it.whole);
            let form = whole.and_then(|it| self.tree().node_at(it.start as usize)?.parent());
            let is_named = self.name(field).is_some();
            form.filter(|_| is_named)
                .map(|it| it.span())
                .or(whole)
                .is_some_and(|it| touches(it, span))
        };
        let selected = self.fields(ty).filter(is_selected).filter_map(Symbol::number);
        self.declared_highest(ty, selected.map(|number| number as usize).collect())
    }

    /// The fields for which the first folded allocation of `ty` with too few operands has none. Each
    /// operand goes with the first field that it fits.
    fn fields_that_allocations_lack(&self, ty: TypeIdx) -> Option<NewFields> {
        let (fields, mut positions) = (self.field_list(ty), Vec::new());
        let is_meant = |instr: &Instr| {
            instr.op == Op::StructNew
                && instr.index(0) == Some(ty)
                && self.locator().is_form(instr.at)
        };
        for body in self.bodies(self.whole()).filter(|it| it.expr.instrs.iter().any(is_meant)) {
            self.walk_stack(body, |instr, _, stack| {
                let inside = is_meant(instr).then(|| folded_into(instr, stack))?;
                let mut values = inside.iter().peekable();
                let skipped = Vec::from_iter((0..fields.len()).filter(|&at| {
                    let types = &self.analysis().types;
                    values.next_if(|value| types.is_subtype(value.ty, fields[at].ty)).is_none()
                }));
                let is_flat = inside.is_empty() && !stack.is_empty();
                if positions.is_empty() && values.next().is_none() && !is_flat {
                    positions = skipped;
                }
                (!is_flat).then_some(inside.len())
            });
        }
        self.declared_highest(ty, positions)
    }

    /// Fields of `ty`, as those of the highest supertype that has them all.
    fn declared_highest(&self, ty: TypeIdx, positions: Vec<usize>) -> Option<NewFields> {
        let root = self.first_to_declare(ty, Idx::new(*positions.last()? as u32));
        Some(NewFields { root, positions })
    }
}
