//! Constant expressions, and the globals, tables and segments that hold them.

use super::Checker;
use super::stack::{Expected, TypeList, declared, want};
use crate::ast::*;
use crate::diagnostics::Code;
use crate::language::{Constant, Feature, Op};

impl<'a> Checker<'a> {
    fn constant_expr(&mut self, expr: &'a Expr, ty: Expected, visible_globals: usize, owner: Head) {
        self.reset(expr, TypeList::One(ty));
        self.visible_globals = Some(visible_globals);
        self.run(owner.span.end.saturating_sub(1));
    }

    /// Returns whether the instruction may stand in a constant expression.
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
                let error = self.about_instr(
                    Code::NotConstant,
                    format!("`{}` is not allowed in a constant expression", op.name()),
                );
                self.report.add(error.note(
                    "a constant expression holds only constants, `global.get`, `ref.null`, `ref.func`, `ref.i31`, allocations, and integer `add`, `sub` and `mul`; a `start` function can do the rest",
                ));
                return false;
            }
        }
        true
    }

    fn check_constant_global(&mut self) -> bool {
        let Some(index) = self.instr.index::<GlobalIdx>(0) else { return true };
        let Some(global) = self.cx.module.globals.get(index.index()) else { return true };
        let (code, problem, note) = if Some(index.index()) >= self.visible_globals {
            (
                Code::UnknownIndex,
                "is not initialised yet",
                "a global's initial value sees only the globals before it, and a table's only those imported",
            )
        } else if global.ty.is_some_and(|ty| ty.mutable) {
            (
                Code::NotConstant,
                "is mutable",
                "a constant expression can read only immutable globals",
            )
        } else {
            if !global.head.imported {
                self.report.require(
                    Feature::Gc,
                    self.instr.at,
                    "reading a global that is not imported, in a constant expression,",
                );
            }
            return true;
        };
        let error = self.about_instr(
            code,
            format!("{} {problem}, so this constant expression cannot read it", self.index_name(0)),
        );
        self.report
            .add(error.label(self.report.span(global.head.span.start), "defined here").note(note));
        false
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
        self.constant_expr(offset, want(ty), usize::MAX, owner);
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
                    let error = self.element_mismatch(
                        self.report.span(start),
                        elem.ty().into(),
                        declared(table.element, table.element_at),
                    );
                    let is_untyped = matches!(elem.items, ElemItems::Funcs(_))
                        && table.element.heap.type_index().is_some();
                    self.report.add(error.notes_from(is_untyped.then(|| {
                        format!(
                            "a bare list of functions forgets their types: write `{}`, and then `(ref.func …)` for each",
                            self.cx.explainer().show(table.element)
                        )
                    })));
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
