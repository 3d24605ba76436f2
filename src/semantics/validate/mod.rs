//! The one validator. It works on the AST, so its errors have spans and the author's names.

mod canonical;
mod code;
mod definitions;

mod items;
mod report;
mod subtype;

pub(crate) use code::{Checker, Effect, Operand};
use report::Reporter;
pub(crate) use subtype::{FieldError, Mismatch, SubtypeError, Types};

use crate::ast::*;
use crate::base::{Offset, Threads};
use crate::diagnostics::{Code, Diagnostic, Explainer};
use crate::language::{Features, Op};

/// What every check may look at.
pub(crate) struct Context<'a> {
    pub text: &'a str,
    pub module: &'a Module,
    pub types: &'a Types,
    pub features: Features,
    /// For each function, whether code may take a reference to it.
    is_declared: Vec<bool>,
}

impl<'a> Context<'a> {
    /// The module must be resolved, and may have errors.
    pub fn new(
        text: &'a str,
        module: &'a Module,
        types: &'a Types,
        features: Features,
    ) -> Context<'a> {
        Context { text, module, types, features, is_declared: declared_funcs(module) }
    }

    pub fn explainer(&self) -> Explainer<'a> {
        Explainer::new(self.text, self.module, self.types)
    }
}

/// The functions that are named outside all code and the start section.
fn declared_funcs(module: &Module) -> Vec<bool> {
    let exported = module
        .exports
        .iter()
        .filter(|export| export.kind == ExternKind::Func)
        .filter_map(|export| export.item.value);
    let listed = module.elems.iter().flat_map(|elem| match &elem.items {
        ElemItems::Funcs(funcs) => &funcs[..],
        ElemItems::Exprs { .. } => &[],
    });
    let referenced = module
        .constant_exprs()
        .flat_map(|expr| &expr.instrs)
        .filter(|instr| instr.op == Op::RefFunc);
    let mut is_declared = vec![false; module.funcs.len()];
    let funcs = exported
        .map(FuncIdx)
        .chain(listed.filter_map(|func| func.value))
        .chain(referenced.filter_map(|instr| instr.index(0)));
    funcs.for_each(|func| {
        is_declared.get_mut(func.index()).into_iter().for_each(|declared| *declared = true)
    });
    is_declared
}

/// What a check found.
#[derive(Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Both types of each cast, by its offset, for which the text gives only the target.
    pub inferred_casts: Vec<(Offset, Cast)>,
    /// Each operand that did not fit: where its error starts, its type, and the type wanted.
    pub misfits: Vec<(Offset, ValType, ValType)>,
}

pub(crate) fn validate(cx: &Context) -> Findings {
    let threads = Threads::for_text(cx.text);
    let module = cx.module;
    let declarations = || {
        let mut report = Reporter::new(cx);
        definitions::check(&mut report);
        items::check(&mut report);
        report.findings
    };
    let constants = || {
        let globals = threads.batches(&module.globals, |first, globals| {
            each(cx, |checker| {
                (first..).zip(globals).for_each(|(index, global)| checker.global(index, global))
            })
        });
        let elems = threads.batches(&module.elems, |_, elems| {
            each(cx, |checker| elems.iter().for_each(|elem| checker.elem(elem)))
        });
        let others = each(cx, |checker| {
            module.tables.iter().for_each(|table| checker.table(table));
            module.datas.iter().for_each(|data| checker.data(data));
        });
        globals.into_iter().chain(elems).chain([others])
    };
    let funcs = || {
        threads.batches(&module.funcs, |_, funcs| {
            each(cx, |checker| funcs.iter().for_each(|func| checker.func(func)))
        })
    };
    let ((mut all, constants), funcs) = threads.join(|| (declarations(), constants()), funcs);
    for mut findings in constants.chain(funcs) {
        all.diagnostics.append(&mut findings.diagnostics);
        all.inferred_casts.append(&mut findings.inferred_casts);
        all.misfits.append(&mut findings.misfits);
    }
    keep_first_use_of_each_feature(&mut all.diagnostics);
    all
}

fn each<'a>(cx: &'a Context<'a>, check: impl FnOnce(&mut Checker<'a>)) -> Findings {
    let mut checker = Checker::new(cx);
    check(&mut checker);
    checker.into_findings()
}

/// One flag cures every use of a feature that is off, so one error says it.
fn keep_first_use_of_each_feature(diagnostics: &mut Vec<Diagnostic>) {
    crate::diagnostics::sort(diagnostics);
    let mut seen = Vec::new();
    diagnostics.retain(|error| {
        let is_repeat = error.code == Code::FeatureOff && seen.contains(&error.notes);
        if error.code == Code::FeatureOff && !is_repeat {
            seen.push(error.notes.clone());
        }
        !is_repeat
    });
}
