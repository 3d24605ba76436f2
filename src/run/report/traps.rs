//! What each kind of trap says, with the operands if a replay has found them.

use wasmtime::Trap;

use super::{Wording, bounds};
use crate::ast::{Instr, ItemId, RefType};
use crate::diagnostics::Code;
use crate::language::{Op, RefSlot, Slot, Space};
use crate::run::executable::Executable;
use crate::run::fault::Frame;
use crate::run::replay::Operands;
use crate::run::values::{Observed, ObservedKind};

pub(super) fn wording(
    trap: Trap,
    frame: &Frame,
    instr: Instr,
    operands: Option<&Operands>,
) -> Wording {
    let (names, op) = (frame.executable(), instr.op.info().name);
    let values = operands.map_or(&[][..], |it| &it.values);
    let last = values.last().map(|value| &value.text);
    let table = || names.mention(ItemId { space: Space::Table, index: instr.args[0] });
    let entry = || last.map_or("the entry".into(), |index| format!("entry {index}"));
    match trap {
        Trap::UnreachableCodeReached => Wording::trap("`unreachable` was reached"),
        Trap::CastFailure | Trap::NullReference if instr.op == Op::RefCast => {
            cast(names, frame.body().ref_type(&instr), values.first())
        }
        Trap::NullReference => {
            let noun = null_operand(instr.op, values);
            Wording::trap(format!("null reference: the {noun} given to `{op}` is null"))
        }
        Trap::ArrayOutOfBounds | Trap::MemoryOutOfBounds | Trap::TableOutOfBounds => {
            let detailed = operands.and_then(|operands| bounds::wording(frame, instr, operands));
            detailed.unwrap_or_else(|| Wording::trap(format!("`{op}` is out of bounds")))
        }
        Trap::IndirectCallToNull => {
            Wording::trap(format!("indirect call to null: {} of {} is null", entry(), table()))
        }
        Trap::BadSignature => {
            let expected = frame.body().call_type(&instr).and_then(|ty| ty.index);
            let expected = expected.map(|ty| names.show_func_type(ty)).unwrap_or_default();
            let found = match operands.and_then(|it| it.callee.as_ref()) {
                Some(Observed {
                    text,
                    kind: ObservedKind::Reference { type_name: Some(ty), .. },
                }) => {
                    format!("is `{text}`, of type `{ty}`")
                }
                _ => "has another type".into(),
            };
            Wording::trap(format!(
                "indirect call failed: expected `{expected}`, but {} of {} {found}",
                entry(),
                table()
            ))
        }
        Trap::IntegerDivisionByZero => {
            let dividend = values.first().map(|it| format!(": `{op}` divides {} by 0", it.text));
            Wording::trap(format!("division by zero{}", dividend.unwrap_or_default()))
        }
        Trap::IntegerOverflow if matches!(instr.op, Op::I32DivS | Op::I64DivS) => {
            let dividend = values.first().map_or("the least integer", |it| &it.text);
            Wording::trap(format!(
                "integer overflow: {dividend} divided by -1 is too large for `{op}`"
            ))
        }
        Trap::IntegerOverflow | Trap::BadConversionToInteger => {
            let why =
                if trap == Trap::IntegerOverflow { "is out of range" } else { "is not a number" };
            let value = last.map_or("its operand", String::as_str);
            let saturating = op.replace("trunc", "trunc_sat");
            Wording::trap(format!("`{op}` cannot convert {value}, which {why}")).note(format!(
                "`{saturating}` does not trap: it gives the nearest integer, or 0 for a NaN"
            ))
        }
        Trap::HeapMisaligned => {
            let size = bounds::access_size(instr.op).unwrap_or(1);
            let address = values.first().and_then(|it| bounds::address(frame, instr, it));
            let address = address.map_or("the address".into(), |it| format!("address {it}"));
            Wording::trap(format!("unaligned atomic access: {address} is not a multiple of {size}"))
        }
        Trap::AtomicWaitNonSharedMemory => {
            let memory = names.mention(ItemId { space: Space::Memory, index: instr.args[0] });
            Wording::trap(format!("`{op}` needs a shared memory, and {memory} is not shared"))
        }
        Trap::AllocationTooLarge => {
            let len = values.last().and_then(Observed::unsigned);
            let what = len.map_or("this array".into(), |len| format!("an array of length {len}"));
            Wording::new(Code::Exhausted, format!("out of memory: {what} is too large"))
                .note("a length is unsigned, so a negative one is very large")
        }
        _ => without_instr(trap, names),
    }
}

/// For a trap outside code, such as while a segment is written.
pub(super) fn without_instr(trap: Trap, home: &Executable) -> Wording {
    match bounds::overflowing_segment(&home.module, trap) {
        Some(segment) => {
            let target = if segment.space == Space::Data { "memory" } else { "table" };
            Wording::trap(format!("this {} does not fit in its {target}", segment.space.noun()))
        }
        None => Wording::trap(trap.to_string().trim_start_matches("wasm trap: ")),
    }
}

fn cast(names: &Executable, target: RefType, found: Option<&Observed>) -> Wording {
    Wording::trap(match found {
        Some(found) if found.is_null() => {
            format!("cast failed: expected `{}`, found `null`", names.show_type(target))
        }
        Some(found) => {
            let expected = names.show_heap_type(target.heap);
            format!("cast failed: expected `{expected}`, found `{}`", found.text)
        }
        None => format!("cast failed: expected `{}`", names.show_type(target)),
    })
}

/// The operands on which `op` traps if they are null: how far each is from the top of the stack, and
/// its noun.
pub(in crate::run) fn dereferenced_operands(op: Op) -> impl Iterator<Item = (usize, &'static str)> {
    use RefSlot::{ArrayRef, ExnRef, FirstType, I31Ref, SecondType};
    let inputs = op.info().inputs;
    let is_dereferenced = move |slot| {
        matches!(slot, Slot::Ref(ArrayRef | ExnRef | FirstType | I31Ref | SecondType))
            || matches!(op, Op::RefAsNonNull | Op::RefCast)
    };
    let found = inputs.iter().enumerate().filter(move |(_, entry)| is_dereferenced(entry.slot));
    found.map(|(position, entry)| (inputs.len() - 1 - position, entry.noun))
}

/// The noun of the operand that is null, such as "source array".
fn null_operand(op: Op, values: &[Observed]) -> String {
    let may_be_null =
        |&(depth, _): &(usize, _)| values.iter().rev().nth(depth).is_none_or(Observed::is_null);
    let nouns = Vec::from_iter(dereferenced_operands(op).filter(may_be_null).map(|(_, noun)| noun));
    match nouns[..] {
        [] => "reference".into(),
        [first, ..] if !values.is_empty() => first.into(),
        _ => nouns.join(" or "),
    }
}
