//! An instruction as far as it is written, in the form that `instr_type` takes.

use std::sync::LazyLock;

use crate::ast::{Expr, Instr, TypeIdx};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::ide::symbols::Symbol;
use crate::language::{Keyword, Op, Space};
use crate::semantics::instr_type::{InstrType, Scope};
use crate::syntax::nodes;

static NO_CODE: LazyLock<Expr> = LazyLock::new(Expr::default);

#[derive(Clone, Copy)]
pub(in crate::ide) struct Instruction<'d> {
    scope: Scope<'d>,
    pub op: Op,
    /// What its first two indices name.
    pub named: [Option<Symbol>; 2],
    /// The parser's reading, if it is a whole instruction in a function.
    parsed: Option<Instr>,
    /// The type in its `(type …)`.
    type_use: Option<TypeIdx>,
}

impl<'d> Instruction<'d> {
    /// An instruction without immediates, as it would be if it were written at `at`.
    pub fn bare(document: &'d Document, op: Op, at: Offset) -> Instruction<'d> {
        let func = document.func_at(at).map(|(_, func)| func);
        let expr = func.map_or(&*NO_CODE, |func| &func.body);
        let scope = document.analysis().program().scope(func, expr);
        Instruction { scope, op, named: [None; 2], parsed: None, type_use: None }
    }

    pub fn of(document: &'d Document, started: &Started) -> Instruction<'d> {
        let (op, at) = (started.op, started.node.at());
        let bare = Instruction::bare(document, op, at);
        let symbol = |token: Span| document.symbol_at(token.start);
        let mut indices = started.indices().map(symbol);
        let named = [indices.next().flatten(), indices.next().flatten()];
        let form = started.immediates.iter().find(|node| node.is(Keyword::Type));
        let type_use =
            form.and_then(|form| symbol(nodes::arguments(*form).next()?.span())?.index());
        let parsed = match op {
            // Their first index gives the type. The search is skipped because signature help asks
            // about every call among an instruction's operands.
            Op::Call | Op::BrTable => None,
            _ => bare.scope.expr.instrs.iter().find(|it| it.at == at && it.op == op).copied(),
        };
        Instruction { named, parsed, type_use, ..bare }
    }

    pub fn ty(&self) -> InstrType<'_> {
        let Instruction { mut scope, op, parsed, type_use, .. } = *self;
        let mut indices = [self.index(0), self.index(1)];
        // The label is resolved already, so its block is the only one that the scope needs.
        if let Some(Symbol::Label(_, opener)) = self.named[0].as_ref().filter(|_| op.is_plain()) {
            (scope.blocks, indices[0]) = (Some(opener.as_slice()), Some(0));
        }
        InstrType { scope, op, indices, parsed, type_use }
    }

    /// The index in `slot`. A table or memory that is left out is the first.
    fn index(&self, slot: usize) -> Option<u32> {
        let space = self.op.info().spaces[slot]?;
        let written = self.named[slot].filter(|it| it.space() == space).and_then(Symbol::number);
        written.or(matches!(space, Space::Table | Space::Memory).then_some(0))
    }
}
