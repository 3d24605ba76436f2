//! Constant expressions, and the globals, tables and segments that hold them.

use super::Checker;
use super::stack::{Expected, TypeList, declared, expected};
use crate::ast::{
    Data, Elem, ElemItems, ElemMode, Expr, Global, GlobalIdx, Head, Idx, Integrity, Limits, Table,
    ValType,
};
use crate::language::{Constant, Feature, Op};
use crate::semantics::validate::{CodeErrorKind as Error, ModuleErrorKind};

impl<'a> Checker<'a> {
    fn constant_expr(&mut self, expr: &'a Expr, ty: Expected, visible_globals: usize, owner: Head) {
        if expr.integrity == Integrity::Poisoned {
            return;
        }
        self.reset(expr, TypeList::One(ty));
        self.visible_globals = Some(visible_globals);
        self.run(owner.span.end.saturating_sub(1));
    }

    /// Checks that the instruction is allowed in a constant expression, and returns whether it is.
    pub(super) fn check_constant(&mut self) -> bool {
        let op = self.instr.op;
        match op.info().constant {
            Constant::Yes if op == Op::GlobalGet => return self.check_constant_global(),
            Constant::Yes => {}
            Constant::Extended => self.report.require(
                Feature::ExtendedConst,
                self.instr.at,
                "arithmetic in a constant expression",
            ),
            Constant::No if self.lost_track => return false,
            Constant::No => {
                self.error(Error::NotConstant);
                return false;
            }
        }
        true
    }

    fn check_constant_global(&mut self) -> bool {
        let Some(index) = self.instr.index::<GlobalIdx>(0) else { return true };
        let Some(global) = self.cx.module.globals.get(index.index()) else { return true };
        if Some(index.index()) >= self.visible_globals {
            self.error(Error::UninitialisedGlobal(index));
            return false;
        }
        if global.ty.is_some_and(|ty| ty.mutable) {
            self.error(Error::MutableGlobal(index));
            return false;
        }
        if !global.head.imported {
            let what = "reading a global that is not imported, in a constant expression,";
            self.report.require(Feature::Gc, self.instr.at, what);
        }
        true
    }

    pub(in crate::semantics::validate) fn global(&mut self, index: usize, global: &'a Global) {
        if let Some(ty) = global.ty.filter(|_| !global.head.imported) {
            self.constant_expr(&global.init, declared(ty.ty, ty.at), index, global.head);
        }
    }

    pub(in crate::semantics::validate) fn table(&mut self, table: &'a Table) {
        if let (Some(ty), Some(init)) = (table.ty, &table.init) {
            let imported = self.cx.module.globals.partition_point(|global| global.head.imported);
            self.constant_expr(init, declared(ty.element, ty.element_at), imported, table.head);
        }
    }

    fn offset(&mut self, offset: &'a Expr, limits: Option<Limits>, owner: Head) {
        let ty = limits.map_or(ValType::Unknown, |limits| limits.address_type());
        self.constant_expr(offset, expected(ty), usize::MAX, owner);
    }

    pub(in crate::semantics::validate) fn elem(&mut self, elem: &'a Elem) {
        let (module, start) = (self.cx.module, elem.head.span.start);
        match &elem.mode {
            ElemMode::Active(placement) => {
                let table = self
                    .report
                    .item(&module.tables, placement.target_or(start))
                    .and_then(|table| table.ty);
                self.offset(&placement.offset, table.map(|table| table.limits), elem.head);
                if let Some(table) =
                    table.filter(|table| !self.cx.types.is_subtype(elem.ty(), table.element))
                {
                    let error = ModuleErrorKind::ElementType {
                        found: elem.ty().into(),
                        expected: declared(table.element, table.element_at),
                        is_function_list: matches!(elem.items, ElemItems::Funcs(_)),
                    };
                    self.report.add(start, error);
                }
            }
            _ => self.report.require(Feature::BulkMemory, start, "a segment that is not active"),
        }
        match elem.items {
            ElemItems::Funcs(ref funcs) => {
                funcs.iter().for_each(|&func| _ = self.report.item(&module.funcs, func))
            }
            ElemItems::Exprs { ty, at, ref exprs } => {
                self.report.ref_type(ty, at);
                exprs.iter().for_each(|expr| {
                    self.constant_expr(expr, declared(ty, at), usize::MAX, elem.head)
                });
            }
        }
    }

    pub(in crate::semantics::validate) fn data(&mut self, data: &'a Data) {
        let start = data.head.span.start;
        let Some(placement) = &data.placement else {
            return self.report.require(Feature::BulkMemory, start, "a segment that is not active");
        };
        let memory = self
            .report
            .item(&self.cx.module.memories, placement.target_or(start))
            .and_then(|memory| memory.ty);
        self.offset(&placement.offset, memory.map(|memory| memory.limits), data.head);
    }
}
