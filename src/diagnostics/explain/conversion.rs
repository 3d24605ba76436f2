//! Advice on converting a value from one type to another.

use super::Explainer;
use crate::ast::{Abstract, RefType, ValType};
use crate::language::{NumberSlot, Op};
use crate::semantics::validate::Mismatch;

impl Explainer<'_> {
    /// Advice on converting a `found` to an `expected`, if an instruction can do that.
    pub fn conversion(&self, found: ValType, expected: ValType) -> Option<String> {
        let i31 = Abstract::I31.heap();
        match (found, expected) {
            (ValType::Ref(found), ValType::Ref(expected)) => self.between_refs(found, expected),
            (ValType::I32, ValType::Ref(expected)) => {
                (self.kind(expected.heap).is_some() && self.is_above(expected.heap, i31))
                    .then(|| "`ref.i31` makes a reference of an integer's low 31 bits".to_owned())
            }
            (ValType::Ref(found), ValType::I32) => Some(
                match self.kind(found.heap)? {
                    Abstract::I31 => "`i31.get_s` or `i31.get_u` reads the integer",
                    Abstract::Any | Abstract::Eq => "if it is a boxed integer, `ref.cast (ref i31)` and then `i31.get_s` read it; `ref.is_null` tests for null",
                    _ => "a reference is neither an address nor a truth value; `ref.is_null` tests for null",
                }
                .to_owned(),
            ),
            _ => between_numbers(found, expected),
        }
    }

    fn between_refs(&self, found: RefType, expected: RefType) -> Option<String> {
        let top = |ty: RefType| Some(self.kind(ty.heap)?.bounds().0);
        let advice = match self.types.compare(found.into(), expected.into()).err()? {
            Mismatch::Nullable => {
                "`ref.as_non_null` rules null out by trapping, and `br_on_null` by branching"
            }
            Mismatch::NotBelow | Mismatch::Inexact if self.is_above(found.heap, expected.heap) => {
                return Some(format!(
                    "`ref.cast {}` checks at run time and traps on a failure; `br_on_cast` lets you handle one",
                    self.show(expected)
                ));
            }
            Mismatch::Hierarchy => match (top(found)?, top(expected)?) {
                (Abstract::Extern, Abstract::Any) => {
                    "`any.convert_extern` brings a host's reference under `any`"
                }
                (Abstract::Any, Abstract::Extern) => {
                    "`extern.convert_any` wraps a reference for the host"
                }
                (Abstract::Func, Abstract::Any) => {
                    "to pass a function as data, put it in a field of a struct"
                }
                _ => return None,
            },
            _ => return None,
        };
        Some(advice.to_owned())
    }
}

/// The instruction table's slot for a number type.
pub(crate) fn number_slot(ty: ValType) -> Option<NumberSlot> {
    match ty {
        ValType::I32 => Some(NumberSlot::I32),
        ValType::I64 => Some(NumberSlot::I64),
        ValType::F32 => Some(NumberSlot::F32),
        ValType::F64 => Some(NumberSlot::F64),
        _ => None,
    }
}

/// Lists the instructions that convert a number's value and need no feature, such as
/// `i64.extend_i32_s` and `i64.extend_i32_u`.
fn between_numbers(from: ValType, to: ValType) -> Option<String> {
    let (from, to) = (number_slot(from)?, number_slot(to)?);
    let converts = |op: &&Op| {
        let info = op.info();
        info.signature.is_some_and(|ty| ty.inputs == [from] && ty.outputs == [to])
            && info.feature.is_none()
            && info.name.contains('_')
            && !info.name.contains("reinterpret")
    };
    let names: Vec<&str> = Op::all().iter().filter(converts).map(|op| op.name()).collect();
    Some(format!("numbers are never converted implicitly: use `{}`", names.join("` or `")))
}
