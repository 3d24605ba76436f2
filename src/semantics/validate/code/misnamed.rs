//! Where it is the instruction that is wrong, and not what it is given.

use super::Checker;
use super::stack::{Operand, want};
use crate::ast::*;
use crate::diagnostics::explain::number_slot;
use crate::diagnostics::{Diagnostic, Edit};
use crate::language::{Op, Slot};

impl Checker<'_> {
    /// Goes on after an instruction whose immediates are in error. If it takes and leaves as many
    /// values whatever they are, later miscounts can still be found.
    #[cold]
    pub(super) fn skip_instruction(&mut self) {
        use Op::*;
        let def =
            self.instr.index::<TypeIdx>(0).and_then(|ty| self.cx.module.types.get(ty.index()));
        let of_struct = def.is_some_and(|def| matches!(def.composite, Composite::Struct(_)));
        self.lost_track = true;
        self.may_have_set_any |= matches!(self.instr.op, Error | LocalSet | LocalTee);
        let (takes, leaves) = match self.instr.op {
            _ if self.visible_globals.is_some() => return self.make_unreachable(),
            LocalGet | GlobalGet | RefFunc => (0, true),
            LocalSet | GlobalSet => (1, false),
            LocalTee => (1, true),
            StructGet | StructGetS | StructGetU if of_struct => (1, true),
            StructSet if of_struct => (2, false),
            _ => return self.make_unreachable(),
        };
        if self.operands().len() < takes {
            return self.make_unreachable();
        }
        self.pop_each(takes, |_| want(ValType::Unknown));
        if leaves {
            self.push(ValType::Unknown);
        }
    }

    /// Offers the same operation on another number type, if that takes exactly the top `count`
    /// operands.
    pub(super) fn offer_other_type(&mut self, error: Diagnostic, count: usize) -> Diagnostic {
        let Some((op, result)) = self.same_for_operands(count) else { return error };
        self.misnamed.push((self.position, result));
        let edit = Edit::replace(self.instr.keyword(self.cx.text), op.name());
        error.suggest(
            format!("to work on the operands as they are, use `{}`", op.name()),
            vec![edit],
        )
    }

    fn same_for_operands(&self, count: usize) -> Option<(Op, Slot)> {
        let operands = self.operands().get(self.operands().len().checked_sub(count)?..)?;
        let (_, operation) = self.instr.op.name().split_once('.')?;
        let name = format!("{}.{operation}", self.cx.explainer().show(operands.first()?.ty));
        let op = Op::from_name(name.as_bytes())?;
        let signature = op.info().signature?;
        let inputs = signature.inputs.iter().map(|&slot| Some(slot));
        let result = *signature.outputs.first()?;
        inputs.eq(operands.iter().map(|operand| number_slot(operand.ty))).then_some((op, result))
    }

    /// Whether `operand` would be of type `wanted` had its instruction been the one offered.
    pub(super) fn is_misnamed(&self, operand: Operand, wanted: ValType) -> bool {
        let found = self.misnamed.binary_search_by_key(&operand.origin, |&(origin, _)| origin);
        found.is_ok_and(|found| Some(self.misnamed[found].1) == number_slot(wanted))
    }
}
