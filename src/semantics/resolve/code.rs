//! Names in instructions, with the scopes of locals and labels.

use std::borrow::Cow;

use super::names::{NameMap, declare, duplicate};
use super::{Resolver, Scope};
use crate::ast::{
    Composite, Expr, Extra, FieldIdx, Func, Idx, Instr, Integrity, LabelDepth, Ref, TypeIdx,
};
use crate::base::Offset;
use crate::language::{Op, Space, lex};

#[derive(Default)]
pub(super) struct Scopes<'a> {
    /// Where the function starts.
    func_at: Offset,
    locals: NameMap<'a>,
    /// Whether the function's blocks may not be those that were meant.
    are_labels_poisoned: bool,
    /// For each label in scope, the position of its block in `blocks`.
    labels: NameMap<'a>,
    /// The open blocks. A named one keeps the position of the block whose label it hides.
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

impl<'a> Resolver<'_, 'a> {
    /// The locals and the body of a function whose type is resolved.
    pub(super) fn code(&mut self, func: &mut Func, scopes: &mut Scopes<'a>) {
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
        self.expr(&mut func.body, scopes);
    }

    pub(super) fn constant_expr(&mut self, expr: &mut Expr) {
        self.expr(expr, &mut Scopes::default());
    }

    fn expr(&mut self, expr: &mut Expr, scopes: &mut Scopes<'a>) {
        if expr.is_nameless {
            return;
        }
        if expr.is_unlabelled {
            return expr.instrs.chunks_mut(u64::BITS as usize).for_each(|instrs| {
                // A branch on each instruction would often be mispredicted, and a mask needs none.
                let bit = |instr: &Instr| u64::from(instr.may_hold_names());
                let named = instrs.iter().rfold(0, |mask, instr| mask << 1 | bit(instr));
                for position in positions(named) {
                    self.instr(&mut instrs[position], &mut expr.extras, scopes);
                }
            });
        }
        for instr in &mut expr.instrs {
            // `delegate` names a label outside its own block, as the catches of a `try_table` do.
            if instr.op.closes_block() {
                scopes.leave();
            }
            self.instr(instr, &mut expr.extras, scopes);
            if instr.op.opens_block() {
                scopes.enter(instr.label().map(|label| label.spelling(self.text)));
            }
        }
    }

    #[inline(always)]
    fn instr(&mut self, instr: &mut Instr, extras: &mut [Extra], scopes: &Scopes) {
        for slot in 0..2 {
            if instr.is_named(slot)
                && let Some(index) = self.slot(instr, slot, scopes)
            {
                instr.set_index(slot, index);
            }
        }
        if let Some(position) = instr.extra_index() {
            self.extra(&mut extras[position], scopes);
        }
    }

    #[inline]
    fn slot(&mut self, instr: &Instr, slot: usize, scopes: &Scopes) -> Option<u32> {
        let at = instr.args[slot];
        let (index, scope) = match Op::info(instr.op).spaces[slot]? {
            Space::Label => return self.label(at, scopes),
            Space::Local => (
                scopes.locals.get(&*lex::name_at(self.text, at)).copied(),
                Scope::Locals(scopes.func_at),
            ),
            Space::Field => {
                let ty = instr.index(0)?;
                if self
                    .types
                    .get(TypeIdx::index(ty))
                    .is_some_and(|def| def.composite.kind().is_none())
                {
                    return None;
                }
                (
                    self.names.field(ty, lex::name_at(self.text, at)).map(FieldIdx::raw),
                    Scope::Fields(ty),
                )
            }
            space => return self.look_up(space, at),
        };
        if index.is_none() {
            self.unknown(at, scope);
        }
        index
    }

    fn label(&mut self, at: Offset, scopes: &Scopes) -> Option<u32> {
        let position = scopes.labels.get(&*lex::name_at(self.text, at));
        if position.is_none() && !scopes.are_labels_poisoned {
            self.unknown(at, Scope::Labels(scopes.func_at));
        }
        position.map(|position| scopes.blocks.len() as u32 - 1 - position)
    }

    fn label_ref(&mut self, label: &mut Ref<LabelDepth>, scopes: &Scopes) {
        label.value = label.value.or_else(|| self.label(label.at, scopes).map(LabelDepth));
    }

    fn extra(&mut self, extra: &mut Extra, scopes: &Scopes) {
        match extra {
            Extra::Type(ty) => self.val_type(ty),
            Extra::Block(block) => {
                block.ty.iter_mut().for_each(|ty| self.type_use(ty));
                block.result.iter_mut().for_each(|ty| self.val_type(ty));
                for catch in &mut block.catches {
                    catch.tag.iter_mut().for_each(|tag| self.index(tag));
                    self.label_ref(&mut catch.label, scopes);
                }
            }
            Extra::Signature(ty) => self.type_use(ty),
            Extra::Labels(labels) => {
                labels.iter_mut().for_each(|label| self.label_ref(label, scopes))
            }
            Extra::Cast(cast) => {
                cast.from.iter_mut().chain([&mut cast.to]).for_each(|ty| self.ref_type(ty))
            }
            Extra::Results(types) => types.iter_mut().for_each(|ty| self.val_type(ty)),
            Extra::Access(access) => access.array.iter_mut().for_each(|ty| self.index(ty)),
            Extra::Bytes(_) => {}
            Extra::Resume(resume) => {
                resume.thrown.iter_mut().for_each(|tag| self.index(tag));
                for handler in &mut resume.handlers {
                    self.index(&mut handler.tag);
                    handler.label.iter_mut().for_each(|label| self.label_ref(label, scopes));
                }
            }
        }
    }
}
