//! Names in instructions, with the scopes of locals and labels.

use std::borrow::Cow;

use super::names::{IndexByName, declare, duplicate};
use super::{NameResolver, Scope};
use crate::ast::{Composite, Expr, FieldIdx, Func, Idx, Instr, Integrity, TypeIdx, VisitMut};
use crate::base::Offset;
use crate::language::Space;
use crate::syntax::Locator;

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// Where the function starts.
    func_at: Offset,
    locals: IndexByName<'a>,
    /// Whether a syntax error made the block structure unreliable. Unknown labels are then not
    /// reported.
    are_labels_poisoned: bool,
    /// For each label in scope, the position of its block in `blocks`.
    labels: IndexByName<'a>,
    /// The open blocks. Each labelled one holds its label, and the position of the block that the
    /// label shadows, if any.
    blocks: Vec<Option<(Cow<'a, str>, Option<u32>)>>,
}

impl<'a> Scopes<'a> {
    fn enter(&mut self, label: Option<Cow<'a, str>>) {
        let position = self.blocks.len() as u32;
        self.blocks.push(label.map(|label| (label.clone(), self.labels.insert(label, position))));
    }

    fn leave(&mut self) {
        match self.blocks.pop().flatten() {
            Some((label, Some(hidden))) => _ = self.labels.insert(label, hidden),
            Some((label, None)) => _ = self.labels.remove(&label),
            None => {}
        }
    }
}

/// Where the set bits of `mask` are, lowest first.
#[inline]
fn positions(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}

impl NameResolver<'_, '_> {
    /// Resolves the locals and the body of a function whose type is already resolved.
    pub(super) fn code(&mut self, func: &mut Func) {
        let Some(ty) = func.ty.as_ref().filter(|_| !func.head.imported) else { return };
        self.decls(&mut func.locals);
        let params = &ty.inline.params;
        let param_count = match ty
            .index
            .and_then(|index| self.types.get(index.index()))
            .map(|def| &def.composite)
        {
            Some(Composite::Func(signature)) if ty.inline.is_empty() => signature.params.len(),
            _ => params.len(),
        };
        let scopes = &mut self.scopes;
        scopes.func_at = func.head.span.start;
        scopes.are_labels_poisoned = func.body.integrity == Integrity::Poisoned;
        scopes.locals.clear();
        scopes.locals.reserve(params.len() + func.locals.len());
        let decl = |index: u32| {
            params.get(index as usize).or_else(|| func.locals.get(index as usize - param_count))
        };
        for (index, local) in (0..).zip(params).chain((param_count as u32..).zip(&func.locals)) {
            if let Some(id) = local.binding.id
                && let Some(first) = declare(&mut scopes.locals, id.spelling(self.text), index)
            {
                let first = decl(first).and_then(|decl| decl.binding.id);
                self.errors.push(duplicate(Space::Local, id, first));
            }
        }
        self.expr(&mut func.body);
    }

    /// Visits the instructions that may contain a name, and tracks which labels are in scope.
    pub(super) fn instrs_with_names(&mut self, expr: &mut Expr) {
        if expr.is_nameless {
            return;
        }
        if expr.is_unlabelled {
            return expr.instrs.chunks_mut(u64::BITS as usize).for_each(|instrs| {
                // Build a bit mask of the instructions with names, because a branch on each
                // instruction would often be mispredicted.
                let bit = |instr: &Instr| u64::from(instr.may_hold_names());
                let named = instrs.iter().rfold(0, |mask, instr| mask << 1 | bit(instr));
                for position in positions(named) {
                    self.instr(&mut instrs[position], &mut expr.extras);
                }
            });
        }
        for instr in &mut expr.instrs {
            // Leave the block first and enter it last, because the labels of `delegate` and of a
            // `try_table`'s catches are resolved outside the block.
            if instr.op.closes_block() {
                self.scopes.leave();
            }
            if instr.may_hold_names() {
                self.instr(instr, &mut expr.extras);
            }
            if instr.op.opens_block() {
                self.scopes.enter(instr.label().map(|label| label.spelling(self.text)));
            }
        }
    }

    /// The index of the local that the identifier at `at` names.
    #[inline]
    pub(super) fn local(&mut self, at: Offset) -> Option<u32> {
        let index = self.scopes.locals.get(&*Locator::new(self.text).name(at)).copied();
        if index.is_none() {
            self.unknown(at, Scope::Locals(self.scopes.func_at));
        }
        index
    }

    /// The depth of the block that the identifier at `at` names.
    pub(super) fn label(&mut self, at: Offset) -> Option<u32> {
        let position = self.scopes.labels.get(&*Locator::new(self.text).name(at)).copied();
        if position.is_none() && !self.scopes.are_labels_poisoned {
            self.unknown(at, Scope::Labels(self.scopes.func_at));
        }
        position.map(|position| self.scopes.blocks.len() as u32 - 1 - position)
    }

    /// The index of the field of `ty` that the identifier at `at` names. If the definition of `ty`
    /// did not parse, no field is reported as unknown.
    #[inline]
    pub(super) fn field_of(&mut self, ty: TypeIdx, at: Offset) -> Option<u32> {
        if self.types.get(ty.index()).is_some_and(|def| def.composite.kind().is_none()) {
            return None;
        }
        let index = self.names.field(ty, Locator::new(self.text).name(at)).map(FieldIdx::raw);
        if index.is_none() {
            self.unknown(at, Scope::Fields(ty));
        }
        index
    }
}
