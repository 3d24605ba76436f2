//! How a finding refers to the declaration that gives a value its type.

use super::Program;
use crate::ast::{Decl, Field, Func, TypeIdx};
use crate::base::Offset;

/// Identifies a local, parameter, result, global, table, field or array element.
///
/// The validator makes an id for nearly every operand, so an id is only the offset that the AST
/// already has: that of the type or, for the only result of a block or a `select`, that of the
/// instruction. [`Program::declaration`] finds the declaration when an error needs it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DeclId(pub Offset);

/// What a [`DeclId`] stands for.
#[derive(Clone, Copy)]
pub(crate) enum Declaration<'a> {
    Local(&'a Func, &'a Decl),
    Global,
    /// A field of a struct type, or the element of an array type.
    Field(TypeIdx, &'a Field),
    /// A parameter, a result, or the element type of a table or segment.
    Other,
}

impl<'a> Program<'a> {
    /// Takes logarithmic time, since the module's items are in text order.
    pub fn declaration(&self, DeclId(at): DeclId) -> Declaration<'a> {
        let module = self.module;
        let local = || {
            let func = self.func_at(at)?;
            let position = func.locals.binary_search_by_key(&at, |local| local.at).ok()?;
            Some(Declaration::Local(func, &func.locals[position]))
        };
        let global = || {
            let index = module.globals.partition_point(|global| global.head.span.end <= at);
            (module.globals.get(index)?.ty?.at == at).then_some(Declaration::Global)
        };
        let field = || {
            let index =
                module.types.partition_point(|def| !def.is_implicit() && def.span.end <= at);
            let fields = module.types.get(index)?.composite.fields();
            let position = fields.binary_search_by_key(&at, |field| field.at).ok()?;
            Some(Declaration::Field(TypeIdx(index as u32), &fields[position]))
        };
        local().or_else(global).or_else(field).unwrap_or(Declaration::Other)
    }
}
