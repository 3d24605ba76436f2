//! Name resolution, validation, linking and lints.

mod declaration;
pub(crate) mod difference;
pub(crate) mod draft;
pub(crate) mod graph;
#[allow(dead_code)]
pub(crate) mod hosts;
pub(crate) mod instr_type;
pub(crate) mod link;
pub(crate) mod lint;
pub(crate) mod resolve;
pub(crate) mod test_marks;
pub(crate) mod validate;

pub(crate) use declaration::{DeclId, Declaration};

use crate::ast::{Expr, Func, Module};
use crate::base::Offset;
use crate::language::{Dialect, Features};
use crate::syntax::parse;

/// A resolved module with its text, as lints and diagnostics need it.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub text: &'a str,
    pub features: Features,
    pub dialect: Dialect,
    pub module: &'a Module,
    pub parsed: &'a parse::Output,
    pub names: &'a resolve::Names<'a>,
    pub types: &'a validate::Types,
}

impl<'a> Program<'a> {
    /// The scope of the instructions of `expr`, which is the body of `func` or a constant
    /// expression. Its blocks are left unknown.
    pub fn scope(&self, func: Option<&'a Func>, expr: &'a Expr) -> instr_type::Scope<'a> {
        let Program { module, types, features, .. } = *self;
        instr_type::Scope { module, types, features, func, expr, blocks: None }
    }

    /// The function whose text contains `at`.
    pub fn func_at(&self, at: Offset) -> Option<&'a Func> {
        let funcs = &self.module.funcs;
        let func = funcs.get(funcs.partition_point(|func| func.head.span.end <= at))?;
        (func.head.span.start <= at).then_some(func)
    }
}
