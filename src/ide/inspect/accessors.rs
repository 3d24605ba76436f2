//! Functions, as text, through which JavaScript can read what it cannot see: the type and members of
//! an object, the bits of a float, and a vector.

use std::cmp::Reverse;
use std::fmt::Write;

use serde::Serialize;

use crate::ast::{Abstract, Composite, Field, Module, TypeIdx, ValType};
use crate::semantics::validate::Types;

/// The most fields of a struct that can be read, which is as many as are shown.
const MAX_FIELDS: usize = 100;

/// How a value reaches JavaScript.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Carrier {
    I32,
    I64,
    /// As the `i32` of its bits.
    F32,
    /// As the `i64` of its bits.
    F64,
    /// As two `i64`, the low half first.
    V128,
    Any,
    Extern,
    Func,
    /// As an `i32`, which is 1 for null.
    Exn,
}

/// The type of a value, as far as reading it is concerned.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Reading {
    pub carrier: Carrier,
    /// The defined type that a reference is declared with.
    pub declared: Option<u32>,
}

impl Reading {
    pub fn of(ty: ValType, types: &Types) -> Reading {
        let top =
            ty.as_ref().and_then(|it| types.classify(it.heap)).map(|(kind, _)| kind.bounds().0);
        let carrier = match (ty, top) {
            (_, Some(Abstract::Extern)) => Carrier::Extern,
            (_, Some(Abstract::Func)) => Carrier::Func,
            (_, Some(Abstract::Exn)) => Carrier::Exn,
            (ValType::I32, _) => Carrier::I32,
            (ValType::I64, _) => Carrier::I64,
            (ValType::F32, _) => Carrier::F32,
            (ValType::F64, _) => Carrier::F64,
            (ValType::V128, _) => Carrier::V128,
            _ => Carrier::Any,
        };
        Reading { carrier, declared: ty.type_index().map(|index| index.0) }
    }

    /// The type of a local that holds the value, and the types of the results that carry it.
    pub fn types(self) -> [&'static str; 2] {
        match self.carrier {
            Carrier::I32 => ["i32"; 2],
            Carrier::I64 => ["i64"; 2],
            Carrier::F32 => ["f32", "i32"],
            Carrier::F64 => ["f64", "i64"],
            Carrier::V128 => ["v128", "i64 i64"],
            Carrier::Any => ["anyref"; 2],
            Carrier::Extern => ["externref"; 2],
            Carrier::Func => ["funcref"; 2],
            Carrier::Exn => ["exnref", "i32"],
        }
    }

    /// Code that pushes those results, given the expression `value`.
    fn code(self, value: &str) -> String {
        match self.carrier {
            Carrier::F32 => format!("(i32.reinterpret_f32 {value})"),
            Carrier::F64 => format!("(i64.reinterpret_f64 {value})"),
            Carrier::V128 => {
                format!("(i64x2.extract_lane 0 {value}) (i64x2.extract_lane 1 {value})")
            }
            Carrier::Exn => format!("(ref.is_null {value})"),
            _ => value.into(),
        }
    }
}

/// A function that is exported as `\00name`. After the locals and statements of `prologue`, it
/// gives the value of each expression in `values`.
pub(super) fn reader(
    name: &str,
    params: &str,
    prologue: &str,
    values: &[(Reading, String)],
) -> String {
    let results = Vec::from_iter(values.iter().map(|(reading, _)| reading.types()[1])).join(" ");
    let code = String::from_iter(values.iter().map(|(reading, value)| reading.code(value)));
    format!(
        "(func (export \"\\00{name}\") (param {params}) (result {results}) {prologue} {code})\n"
    )
}

/// For each struct and array type N, `\00members N` gives the fields, or the element at an index.
/// `\00type` gives the index of an object's type, and `\00length` an array's length.
pub(super) fn for_objects(module: &Module, types: &Types) -> String {
    let (mut text, mut objects) = (String::new(), Vec::new());
    for (index, def) in (0..).zip(&module.types) {
        let object = format!("(ref.cast (ref {index}) (local.get 0))");
        let sign = |field: &Field| if field.packed.is_some() { "_u" } else { "" };
        let member = |(position, field): (usize, &Field)| {
            let value = match def.composite {
                Composite::Array(_) => {
                    format!("(array.get{} {index} {object} (local.get 1))", sign(field))
                }
                _ => format!("(struct.get{} {index} {position} {object})", sign(field)),
            };
            (Reading::of(field.ty, types), value)
        };
        if let Composite::Struct(_) | Composite::Array(_) = def.composite {
            let members = def.composite.fields().iter().take(MAX_FIELDS).enumerate().map(member);
            text +=
                &reader(&format!("members {index}"), "anyref i32", "", &Vec::from_iter(members));
            objects.push((Reverse(types.depth(TypeIdx(index))), def.binding.id.is_none(), index));
        }
    }
    // The deepest type that fits is the object's own. Of equivalent types, one with a name wins.
    objects.sort();
    text += "(func (export \"\\00type\") (param anyref) (result i32)\n";
    for (.., index) in objects {
        _ = writeln!(
            text,
            "(drop (br_if 0 (i32.const {index}) (ref.test (ref {index}) (local.get 0))))"
        );
    }
    text + "(i32.const -1))
        (func (export \"\\00length\") (param anyref) (result i32) (array.len (ref.cast arrayref (local.get 0))))\n"
}
