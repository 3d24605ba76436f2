//! The operands or results that one entry of a stack type stands for.

use crate::ast::{Binding, Decl, Field, ValType};
use crate::base::Offset;
use crate::language::StackEntry;
use crate::semantics::DeclId;

/// An operand or a result.
#[derive(Clone, Copy)]
pub(crate) struct Value {
    pub ty: ValType,
    /// The declaration that gives the type. `None` if the instruction itself does.
    pub declared: Option<DeclId>,
    /// The name of that declaration: a parameter, a local or a field.
    pub binding: Binding,
    /// The entry of the stack type that the value belongs to. It holds the operand's noun, such as
    /// "array".
    pub entry: &'static StackEntry,
}

/// The values of one entry. They borrow the module's declarations, so nothing is allocated.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub(super) entry: &'static StackEntry,
    pub(super) list: List<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum List<'a> {
    /// One value whose type the instruction gives.
    Plain(ValType),
    Decls(&'a [Decl]),
    Fields(&'a [Field]),
    /// This many values of one declared type.
    Repeated(Decl, usize),
}

impl<'a> List<'a> {
    pub const EMPTY: List<'static> = List::Decls(&[]);

    /// One value whose type is written at `at`, in a declaration without a name.
    pub fn declared(ty: impl Into<ValType>, at: Offset) -> List<'a> {
        List::Repeated(Decl { binding: Binding::default(), ty: ty.into(), at }, 1)
    }

    pub fn of_field(field: &Field, count: usize) -> List<'a> {
        List::Repeated(decl_of(field), count)
    }

    /// The values before the last, and the last one's declaration.
    pub fn split_last(self) -> Option<(List<'a>, Decl)> {
        Some(match self {
            List::Plain(_) => return None,
            List::Decls([rest @ .., last]) => (List::Decls(rest), *last),
            List::Fields([rest @ .., last]) => (List::Fields(rest), decl_of(last)),
            List::Decls([]) | List::Fields([]) => return None,
            List::Repeated(decl, count) => (List::Repeated(decl, count.checked_sub(1)?), decl),
        })
    }
}

fn decl_of(field: &Field) -> Decl {
    Decl { binding: field.binding, ty: field.ty, at: field.at }
}

impl<'a> Values<'a> {
    pub(super) fn one(entry: &'static StackEntry, ty: ValType) -> Values<'a> {
        Values { entry, list: List::Plain(ty) }
    }

    pub fn len(self) -> usize {
        match self.list {
            List::Plain(_) => 1,
            List::Decls(decls) => decls.len(),
            List::Fields(fields) => fields.len(),
            List::Repeated(_, count) => count,
        }
    }

    pub fn iter(self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(move |position| self.get(position))
    }

    pub fn last(self) -> Option<Value> {
        Some(self.get(self.len().checked_sub(1)?))
    }

    fn get(self, position: usize) -> Value {
        let entry = self.entry;
        let Decl { binding, ty, at } = match self.list {
            List::Plain(ty) => {
                return Value { ty, declared: None, binding: Binding::default(), entry };
            }
            List::Decls(decls) => decls[position],
            List::Fields(fields) => decl_of(&fields[position]),
            List::Repeated(decl, _) => decl,
        };
        Value { ty, declared: Some(DeclId(at)), binding, entry }
    }
}
