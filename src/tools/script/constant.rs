//! Values that can be passed to code: from a script, or from a command line.

use super::values::{self, Literal, Scalar, Value, ValueKind, ValueUse};
use crate::ast::{Abstract, HeapType, ValType};
use crate::base::clip;
use crate::language::lex::float::Format;
use crate::language::lex::string;
use crate::semantics::validate::Types;
use crate::syntax::{Kind, Tree};
use crate::tools::dis::literal;

/// A value that can be made without running code. A float is given by its bits.
#[derive(Clone)]
pub(crate) enum Constant {
    I32(i32),
    I64(i64),
    F32(u32),
    F64(u64),
    V128(u128),
    Null,
    I31(i32),
    /// A script's `(ref.extern 7)` or `(ref.host 7)`.
    Host(u32),
    String(String),
}

impl Literal {
    /// The bits of a number of type `ty`. `None` for a pattern.
    fn bits(&self, ty: Scalar) -> Option<u64> {
        match *self {
            Literal::Integer(value) => Some(value as u64 & mask(ty)),
            Literal::Bits(bits) => Some(bits),
            Literal::Nan(_) => None,
        }
    }

    fn matches(&self, ty: Scalar, bits: u64) -> bool {
        let quiet_nan: u64 = if ty.bits() == 32 { 0x7fc0_0000 } else { 0x7ff8 << 48 };
        match self {
            Literal::Nan("nan:canonical") => bits & mask(ty) >> 1 == quiet_nan,
            Literal::Nan(_) => bits & quiet_nan == quiet_nan,
            _ => self.bits(ty) == Some(bits),
        }
    }
}

fn mask(ty: Scalar) -> u64 {
    u64::MAX >> (64 - ty.bits())
}

fn lanes(vector: u128, ty: Scalar) -> impl Iterator<Item = u64> {
    (0..128).step_by(ty.bits() as usize).map(move |shift| (vector >> shift) as u64 & mask(ty))
}

impl Value {
    /// The value of an argument. A pattern, which only a result can be, gives null.
    pub(super) fn constant(&self) -> Constant {
        match self.kind {
            ValueKind::Number(ty, ref literal) => match (ty, literal.bits(ty).unwrap_or(0)) {
                (Scalar::Float(Format::F32), bits) => Constant::F32(bits as u32),
                (Scalar::Float(Format::F64), bits) => Constant::F64(bits),
                (Scalar::Integer(32), bits) => Constant::I32(bits as i32),
                (Scalar::Integer(_), bits) => Constant::I64(bits as i64),
            },
            ValueKind::Vector(ty, ref lanes) => {
                let bits = lanes.iter().rev().map(|lane| u128::from(lane.bits(ty).unwrap_or(0)));
                Constant::V128(bits.fold(0, |vector, lane| vector << ty.bits() | lane))
            }
            ValueKind::Reference { number: Some(number), .. } => Constant::Host(number),
            _ => Constant::Null,
        }
    }

    /// Whether a number, a vector or null matches this expected result, which is no `either`.
    pub fn matches(&self, found: &Constant) -> bool {
        use Scalar::{Float, Integer};
        match (&self.kind, found) {
            (ValueKind::Number(ty @ Integer(32), it), &Constant::I32(value)) => {
                it.matches(*ty, (value as u32).into())
            }
            (ValueKind::Number(ty @ Integer(64), it), &Constant::I64(value)) => {
                it.matches(*ty, value as u64)
            }
            (ValueKind::Number(ty @ Float(Format::F32), it), &Constant::F32(bits)) => {
                it.matches(*ty, bits.into())
            }
            (ValueKind::Number(ty @ Float(Format::F64), it), &Constant::F64(bits)) => {
                it.matches(*ty, bits)
            }
            (ValueKind::Vector(ty, expected), &Constant::V128(vector)) => {
                expected.iter().zip(lanes(vector, *ty)).all(|(it, lane)| it.matches(*ty, lane))
            }
            (ValueKind::Null(_) | ValueKind::NotFunction, Constant::Null) => true,
            _ => false,
        }
    }

    /// If this and `found` are vectors, the latter with the lanes of the former: `f64x2 1.5 nan`.
    pub fn in_same_shape(&self, found: Option<&Constant>) -> Option<String> {
        let (&ValueKind::Vector(ty, ref expected), &Constant::V128(vector)) = (&self.kind, found?)
        else {
            return None;
        };
        let lane = |bits: u64| match ty {
            Scalar::Float(Format::F32) => literal::f32(bits as u32),
            Scalar::Float(Format::F64) => literal::f64(bits),
            Scalar::Integer(width) => ((bits as i64) << (64 - width) >> (64 - width)).to_string(),
        };
        Some(format!(
            "{ty}x{} {}",
            expected.len(),
            Vec::from_iter(lanes(vector, ty).map(lane)).join(" ")
        ))
    }

    /// This value's `text` as a result is shown: `99` for `(i32.const 99)`.
    pub fn brief(&self, text: &str) -> String {
        let is_constant = matches!(self.kind, ValueKind::Number(..) | ValueKind::Vector(..));
        let words =
            text.trim_end_matches(if is_constant { &[')'][..] } else { &[] }).split_whitespace();
        Vec::from_iter(words.skip(is_constant.into())).join(" ")
    }
}

/// As [`parse_argument`]. The error says what would do; `shown` is the type for that message.
pub(crate) fn read_argument(
    text: &str,
    ty: ValType,
    types: &Types,
    shown: &str,
) -> Result<Constant, String> {
    parse_argument(text, ty, types).ok_or_else(|| {
        let advice = match argument_examples(ty, types) {
            examples if examples.is_empty() => {
                "only code can make one, so call this from a test or another export".into()
            }
            examples => format!("write one like `{}`", examples.join("` or `")),
        };
        let found = if text.is_empty() { "nothing".into() } else { format!("`{}`", clip(text)) };
        format!("expected a value of type `{shown}`, found {found}; {advice}")
    })
}

/// Reads a command line's argument as a value of type `ty`. It is written as a script writes it,
/// `(i32.const -1)`, or as a result is printed: `-1`, `null`, `i31 5`, `"text"`. A string needs no quotes.
fn parse_argument(text: &str, ty: ValType, types: &Types) -> Option<Constant> {
    let in_script = |form: &str, ty: ValType| {
        let tree = Tree::parse(form).ok()?;
        let [root] = Vec::from_iter(tree.roots())[..] else { return None };
        let value = values::value(root, ValueUse::Argument).ok()?;
        value.fits(ty, ValueUse::Argument, types).then(|| value.constant())
    };
    let ValType::Ref(wanted) = ty else {
        let (_, keyword) = ValType::NUMERIC.iter().find(|row| row.0 == ty)?;
        return in_script(text, ty).or_else(|| in_script(&format!("({keyword}.const {text})"), ty));
    };
    if let Some(constant) = in_script(text, ty) {
        Some(constant)
    } else if text == "null" {
        wanted.nullable.then_some(Constant::Null)
    } else if admits(wanted.heap, Abstract::Extern, types) {
        let tree = Tree::parse(text).ok();
        let token = tree.as_ref().and_then(|tree| tree.roots().next());
        let is_quoted = token.is_some_and(|it| it.kind() == Kind::String && it.text() == text);
        Some(Constant::String(if is_quoted {
            string::decode_text(text)?.into()
        } else {
            text.into()
        }))
    } else {
        let folded = text.strip_prefix("(ref.i31").and_then(|rest| rest.strip_suffix(')'));
        let number = folded.or(text.strip_prefix("i31 ")).unwrap_or(text);
        let Constant::I32(value) = parse_argument(number, ValType::I32, types)? else {
            return None;
        };
        let fits =
            (-1 << 30..=i32::MAX).contains(&value) && admits(wanted.heap, Abstract::I31, types);
        fits.then_some(Constant::I31(value))
    }
}

/// Some ways to write an argument of type `ty`.
pub(crate) fn argument_examples(ty: ValType, types: &Types) -> Vec<&'static str> {
    match ty {
        ValType::I32 | ValType::I64 => vec!["-7", "0xff"],
        ValType::F32 | ValType::F64 => vec!["1.5", "0x1p3", "nan"],
        ValType::V128 => vec!["i32x4 1 2 3 4"],
        ValType::Ref(wanted) => {
            let examples = [
                (wanted.nullable, "null"),
                (admits(wanted.heap, Abstract::I31, types), "i31 5"),
                (admits(wanted.heap, Abstract::Extern, types), "text"),
            ];
            examples.into_iter().filter_map(|(fits, example)| fits.then_some(example)).collect()
        }
        ValType::Unknown => Vec::new(),
    }
}

fn admits(wanted: HeapType, ty: Abstract, types: &Types) -> bool {
    types.compare_heaps(ty.heap(), wanted).is_ok()
}
