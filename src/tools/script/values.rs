//! The arguments of an action and the results that are expected of it.

use std::fmt;

use super::parts::{Parts, Result, ScriptError, ScriptErrorKind};
use crate::ast::{Abstract, HeapType, ValType};
use crate::base::Span;
use crate::language::lex::float::{self, Format};
use crate::language::lex::integer::{self, NumberError};
use crate::semantics::validate::Types;
use crate::syntax::{Kind, Node};

#[derive(Clone)]
pub(crate) struct Value {
    pub span: Span,
    pub kind: ValueKind,
}

#[derive(Clone)]
pub(crate) enum ValueKind {
    Number(Scalar, Literal),
    Vector(Scalar, Vec<Literal>),
    /// `None` for `(ref.null)` and `(ref.null 0)`, which stand for a null of any type.
    Null(Option<Abstract>),
    /// `(ref)`, which matches every reference but a function.
    NotFunction,
    /// With a number, the host's value or the function that has it: `(ref.extern 7)`. Without, any
    /// reference of the type that is not null: `(ref.struct)`.
    Reference {
        ty: Abstract,
        shared: bool,
        number: Option<u32>,
    },
    /// The alternatives, none of which is itself an `either`.
    Either(Vec<Value>),
}

/// The type of a number or a lane.
#[derive(Clone, Copy)]
pub(crate) enum Scalar {
    Integer(u32),
    Float(Format),
}

#[derive(Clone)]
pub(crate) enum Literal {
    Integer(i64),
    Bits(u64),
    /// `nan:canonical` or `nan:arithmetic`.
    Nan(&'static str),
}

/// Where a value stands. An expected result may be a pattern that many values match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ValueUse {
    Argument,
    Result,
}

/// Each scalar's name, and the shape of a vector of it. The first two are only lanes.
const SCALARS: [(Scalar, &str, &str); 6] = [
    (Scalar::Integer(8), "i8", "i8x16"),
    (Scalar::Integer(16), "i16", "i16x8"),
    (Scalar::Integer(32), "i32", "i32x4"),
    (Scalar::Integer(64), "i64", "i64x2"),
    (Scalar::Float(Format::F32), "f32", "f32x4"),
    (Scalar::Float(Format::F64), "f64", "f64x2"),
];

/// Reads the remaining parts of a form as values.
pub(super) fn list(parts: &mut Parts, used_as: ValueUse) -> Result<Vec<Value>> {
    parts.map(|node| value(node, used_as)).collect()
}

pub(super) fn value(node: Node, used_as: ValueUse) -> Result<Value> {
    const VALUE: &str = "a value, such as `(i32.const 1)`";
    let (keyword, mut parts) = Parts::of(node, VALUE)?;
    let reference = |ty, number| ValueKind::Reference { ty, shared: false, number };
    let is_pattern = used_as != ValueUse::Argument;
    let constant = keyword.text.strip_suffix(".const");
    let kind = match &*keyword.text {
        _ if let Some(row) = SCALARS[2..].iter().find(|row| Some(row.1) == constant) => {
            ValueKind::Number(row.0, literal(&mut parts, row.0, used_as)?)
        }
        "v128.const" => {
            let shape = parts.peek().and_then(|it| SCALARS.iter().find(|row| row.2 == it.text()));
            let (lane, ..) = *shape.ok_or_else(|| parts.expected("a shape, such as `i32x4`"))?;
            parts.next();
            let lanes = (0..128 / lane.bits()).map(|_| literal(&mut parts, lane, used_as));
            ValueKind::Vector(lane, lanes.collect::<Result<_>>()?)
        }
        "ref.null" => {
            let ty = parts.peek().and_then(|next| Abstract::from_keyword(next.text()));
            if ty.is_some() {
                parts.next();
            } else if parts.peek().is_some_and(|next| next.kind() == Kind::Number) {
                index(&mut parts)?;
            } else if !is_pattern || parts.peek().is_some() {
                return Err(parts.expected("an abstract heap type, such as `func`"));
            }
            ValueKind::Null(ty)
        }
        "ref.extern" if is_pattern && parts.peek().is_none() => reference(Abstract::Extern, None),
        "ref.extern" => reference(Abstract::Extern, Some(index(&mut parts)?)),
        "ref.host" => reference(Abstract::Any, Some(index(&mut parts)?)),
        "ref.func" if is_pattern && parts.peek().is_some() => {
            reference(Abstract::Func, Some(index(&mut parts)?))
        }
        "ref.i31_shared" if is_pattern => {
            ValueKind::Reference { ty: Abstract::I31, shared: true, number: None }
        }
        "ref" if is_pattern => ValueKind::NotFunction,
        "either" if is_pattern => {
            return Ok(Value { span: node.span(), kind: ValueKind::Either(alternatives(node)?) });
        }
        word => match word.strip_prefix("ref.").and_then(Abstract::from_keyword) {
            Some(ty) if is_pattern && !ty.is_bottom() => reference(ty, None),
            _ => {
                return Err(ScriptError {
                    span: keyword.span,
                    kind: ScriptErrorKind::Expected(VALUE),
                });
            }
        },
    };
    parts.finish()?;
    Ok(Value { span: node.span(), kind })
}

/// The alternatives of an `either`, with those of each nested `either` in its place.
fn alternatives(either: Node) -> Result<Vec<Value>> {
    let (mut values, mut pending) = (Vec::new(), vec![either]);
    while let Some(node) = pending.pop() {
        if node.head() != Some("either") {
            values.push(value(node, ValueUse::Result)?);
            continue;
        }
        let parts = Parts::of(node, "")?.1;
        parts.peek().ok_or_else(|| parts.expected("an alternative"))?;
        pending.extend(Vec::from_iter(parts).into_iter().rev());
    }
    Ok(values)
}

fn index(parts: &mut Parts) -> Result<u32> {
    number(parts, |text| integer::unsigned(text.as_bytes(), 32)).map(|value| value as u32)
}

fn literal(parts: &mut Parts, ty: Scalar, used_as: ValueUse) -> Result<Literal> {
    let next = parts.peek().map(Node::text);
    let pattern = ["nan:canonical", "nan:arithmetic"].into_iter().find(|&nan| Some(nan) == next);
    match (ty, pattern) {
        (Scalar::Float(_), Some(nan)) if used_as != ValueUse::Argument => {
            parts.next();
            Ok(Literal::Nan(nan))
        }
        (Scalar::Float(format), _) => {
            number(parts, |text| float::parse(text, format)).map(Literal::Bits)
        }
        (Scalar::Integer(bits), _) => {
            let value = number(parts, |text| integer::wrapping(text.as_bytes(), bits))?;
            Ok(Literal::Integer((value as i64) << (64 - bits) >> (64 - bits)))
        }
    }
}

fn number(
    parts: &mut Parts,
    parse: impl Fn(&str) -> std::result::Result<u64, NumberError>,
) -> Result<u64> {
    let expected = parts.expected("a number");
    let token = parts.take_if(Kind::Number).or_else(|| parts.take_if(Kind::Keyword));
    match token.map(|token| parse(token.text())) {
        Some(Ok(value)) => Ok(value),
        Some(Err(NumberError::OutOfRange)) => {
            Err(ScriptError { kind: ScriptErrorKind::OutOfRange, ..expected })
        }
        _ => Err(expected),
    }
}

impl Value {
    /// For an argument, whether it can be passed as a `ty`. For a result, whether some value of
    /// that type matches it.
    pub(super) fn fits(&self, ty: ValType, used_as: ValueUse, types: &Types) -> bool {
        match (&self.kind, ty) {
            (ValueKind::Number(Scalar::Integer(32), _), ValType::I32)
            | (ValueKind::Number(Scalar::Integer(64), _), ValType::I64)
            | (ValueKind::Number(Scalar::Float(Format::F32), _), ValType::F32)
            | (ValueKind::Number(Scalar::Float(Format::F64), _), ValType::F64)
            | (ValueKind::Vector(..), ValType::V128) => true,
            (ValueKind::Either(values), _) => {
                values.iter().any(|value| value.fits(ty, used_as, types))
            }
            (ValueKind::Null(written), ValType::Ref(wanted)) => {
                let top = types.classify(wanted.heap).map(|(kind, _)| kind.bounds().0);
                wanted.nullable && written.is_none_or(|written| Some(written.bounds().0) == top)
            }
            (ValueKind::NotFunction, ValType::Ref(wanted)) => {
                wanted.nullable || types.top(wanted.heap) != Abstract::Func.heap()
            }
            (&ValueKind::Reference { ty, shared, number }, ValType::Ref(wanted)) => {
                let heap =
                    HeapType::Abstract { ty, shared: shared || types.is_shared(wanted.into()) };
                // `(ref.eq)` can match a result of the narrower type `(ref $point)`. `(ref.host 1)`
                // cannot: a host's value has only the top type of its hierarchy.
                let may_be_narrower = used_as != ValueUse::Argument
                    && (number.is_none() || ty == Abstract::Func)
                    && wanted.heap != types.bottom(wanted.heap);
                types.compare_heaps(heap, wanted.heap).is_ok()
                    || may_be_narrower && types.compare_heaps(wanted.heap, heap).is_ok()
            }
            _ => false,
        }
    }
}

impl Scalar {
    pub fn bits(self) -> u32 {
        match self {
            Scalar::Integer(bits) => bits,
            Scalar::Float(Format::F32) => 32,
            Scalar::Float(Format::F64) => 64,
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if matches!(self, Scalar::Integer(_)) { 'i' } else { 'f' }, self.bits())
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Literal::Integer(value) => value.fmt(f),
            Literal::Bits(bits) => bits.fmt(f),
            Literal::Nan(pattern) => pattern.fmt(f),
        }
    }
}
