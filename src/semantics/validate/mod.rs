//! The validator. It checks a module from the parser or the decoder, and never reads the text.

mod canonical;
mod code;
mod definitions;

mod finding;
mod items;
mod report;
mod subtype;

pub(crate) use code::{Checker, Effect, Expected, Operand, TypeList};
pub(crate) use finding::{
    Anchor, BlockSite, Clause, CodeError, CodeErrorKind, Construct, ContinuationRule,
    DescriptorRule, ExtraValues, Findings, ImpossibleCast, Label, ModuleError, ModuleErrorKind,
    Observations, OperandMismatch, Operands, Site,
};
use report::Reporter;
pub(crate) use subtype::{FieldError, Mismatch, SubtypeError, Types};

use crate::ast::{Expr, Func, FuncIdx, Global, Idx, Module, Ref, Visit};
use crate::language::{Features, Op, Space};

/// The read-only data that all checks share.
pub(crate) struct Context<'a> {
    pub module: &'a Module,
    pub types: &'a Types,
    pub features: Features,
    /// For each function, whether `ref.func` may refer to it in a function body.
    is_declared: Vec<bool>,
}

impl<'a> Context<'a> {
    /// The module must be resolved, and may have errors.
    pub fn new(module: &'a Module, types: &'a Types, features: Features) -> Context<'a> {
        Context { module, types, features, is_declared: declared_funcs(module) }
    }

    /// Lets `ref.func` name `funcs`. This is for a module whose globals lack their initial values, in
    /// which [`Context::new`] would have found those functions.
    pub fn declare(&mut self, funcs: &[FuncIdx]) {
        for func in funcs {
            self.is_declared.get_mut(func.index()).into_iter().for_each(|it| *it = true);
        }
    }
}

/// For each function, whether an export, table, global or segment refers to it.
pub(crate) fn declared_funcs(module: &Module) -> Vec<bool> {
    let mut declare = DeclaredFuncs(vec![module.may_lack_declarations; module.funcs.len()]);
    module.exports.iter().for_each(|export| declare.export(export));
    module.tables.iter().for_each(|table| declare.table(table));
    module.globals.iter().for_each(|global| declare.global(global));
    module.elems.iter().for_each(|elem| declare.elem(elem));
    module.datas.iter().for_each(|data| declare.data(data));
    declare.0
}

struct DeclaredFuncs(Vec<bool>);

impl Visit for DeclaredFuncs {
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        let func = index.value.filter(|_| space == Space::Func);
        func.and_then(|func| self.0.get_mut(func as usize)).into_iter().for_each(|it| *it = true);
    }

    /// No code is validated until this walk ends, and a compiler's globals may be half of its output.
    fn expr(&mut self, expr: &Expr) {
        for instr in expr.instrs.iter().filter(|instr| instr.op == Op::RefFunc) {
            self.index(Space::Func, &instr.slot(0));
        }
    }
}

pub(crate) fn validate<'a>(cx: &'a Context<'a>) -> Findings<'a> {
    let threads = cx.module.threads;
    let (mut all, funcs) = threads.join(
        || validate_declarations(cx),
        || threads.batches(&cx.module.funcs, |_, funcs| validate_code(cx, funcs)),
    );
    funcs.into_iter().for_each(|findings| all.append(findings));
    all
}

/// Validates the locals and bodies of `funcs`, which are some of the module's functions.
pub(crate) fn validate_code<'a>(cx: &'a Context<'a>, funcs: &'a [Func]) -> Findings<'a> {
    each(cx, |checker| funcs.iter().for_each(|func| checker.func(func)))
}

/// Validates the initial values of `globals`, the first of which has the index `first`.
pub(crate) fn validate_globals<'a>(
    cx: &'a Context<'a>,
    first: usize,
    globals: &'a [Global],
) -> Findings<'a> {
    each(cx, |checker| {
        (first..).zip(globals).for_each(|(index, global)| checker.global(index, global))
    })
}

/// Validates everything except the locals and bodies of functions.
pub(crate) fn validate_declarations<'a>(cx: &'a Context<'a>) -> Findings<'a> {
    validate_declarations_with(cx, &cx.module.globals)
}

/// As [`validate_declarations`], with the initial values of only the first `globals`.
pub(crate) fn validate_declarations_with<'a>(
    cx: &'a Context<'a>,
    globals: &'a [Global],
) -> Findings<'a> {
    let threads = cx.module.threads;
    let module = cx.module;
    let declarations = || {
        let mut report = Reporter::new(cx);
        definitions::check(&mut report);
        items::check(&mut report);
        report.findings
    };
    let constants = || {
        let globals = threads.batches(globals, |first, batch| validate_globals(cx, first, batch));
        let elems = threads.batches(&module.elems, |_, elems| {
            each(cx, |checker| elems.iter().for_each(|elem| checker.elem(elem)))
        });
        let others = each(cx, |checker| {
            module.tables.iter().for_each(|table| checker.table(table));
            module.datas.iter().for_each(|data| checker.data(data));
        });
        globals.into_iter().chain(elems).chain([others])
    };
    let (mut all, constants) = threads.join(declarations, constants);
    constants.for_each(|findings| all.append(findings));
    all
}

fn each<'a>(cx: &'a Context<'a>, check: impl FnOnce(&mut Checker<'a>)) -> Findings<'a> {
    let mut checker = Checker::new(cx);
    check(&mut checker);
    checker.into_findings()
}
