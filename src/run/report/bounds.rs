//! Which range of an array, memory, table or segment was out of bounds.

use wasmtime::Trap;

use super::Wording;
use crate::ast::{Instr, ItemId, MemoryType, Module, Packed, ValType};
use crate::base::counted;
use crate::language::{Immediates, Op, Space};
use crate::run::fault::Frame;
use crate::run::replay::Operands;
use crate::run::values::{Observed, ObservedKind};
use crate::transform::link::may_overflow;

/// What an instruction reads or writes a range of.
#[derive(Clone, Copy)]
enum Container {
    /// The array that is this operand.
    Array(usize),
    /// The memory, table or segment that this immediate names.
    Named(usize),
}

/// The ranges that `op` accesses: the container, and the operands that give the start and the length.
/// `count` is the number of operands.
fn ranges(op: Op, count: usize) -> Vec<(Container, usize, Option<usize>)> {
    use Container::{Array, Named};
    match op {
        Op::ArrayGet | Op::ArrayGetS | Op::ArrayGetU | Op::ArraySet => vec![(Array(0), 1, None)],
        Op::ArrayFill => vec![(Array(0), 1, Some(3))],
        Op::ArrayCopy => vec![(Array(0), 1, Some(4)), (Array(2), 3, Some(4))],
        Op::ArrayNewData | Op::ArrayNewElem => vec![(Named(1), 0, Some(1))],
        Op::ArrayInitData | Op::ArrayInitElem => {
            vec![(Array(0), 1, Some(3)), (Named(1), 2, Some(3))]
        }
        Op::CallIndirect | Op::ReturnCallIndirect => vec![(Named(0), count - 1, None)],
        Op::MemoryFill | Op::TableFill => vec![(Named(0), 0, Some(2))],
        Op::MemoryCopy | Op::TableCopy | Op::MemoryInit | Op::TableInit => {
            vec![(Named(0), 0, Some(2)), (Named(1), 1, Some(2))]
        }
        _ => vec![(Named(0), 0, None)],
    }
}

/// The bytes that a load or store accesses.
pub(super) fn access_size(op: Op) -> Option<u8> {
    use Immediates::{Atomic, Memarg, MemargLane, Rmw};
    match op.info().immediates {
        Memarg(size) | MemargLane(size) | Atomic(size) | Rmw(size) => Some(size),
        _ => None,
    }
}

/// The operand `base` of a load or store, plus its `offset=`.
pub(super) fn address(frame: &Frame, instr: Instr, base: &Observed) -> Option<u128> {
    Some(u128::from(base.unsigned()?) + u128::from(frame.body().access(&instr).offset))
}

const INDEX: &str = "index";

/// A container's name and size, for a message.
struct Extent {
    name: String,
    len: u128,
    /// What a position in it is called: "index", or for bytes "address" or "offset".
    position: &'static str,
    /// How many of the container's units each unit of the instruction's length takes.
    stride: u128,
}

pub(super) fn wording(frame: &Frame, instr: Instr, operands: &Operands) -> Option<Wording> {
    let (values, mut segment) = (&operands.values, None);
    for (container, start, len) in ranges(instr.op, values.len()) {
        let extent = extent(frame, instr, container, operands)?;
        let (start, len) = (values.get(start)?, len.and_then(|len| values.get(len)));
        let (first, count) = match access_size(instr.op) {
            Some(size) => (address(frame, instr, start)?, size.into()),
            None => (start.unsigned()?.into(), len.map_or(Some(1), Observed::unsigned)?),
        };
        let count = u128::from(count) * extent.stride;
        if first + count > extent.len {
            let negative =
                [Some(start), len].into_iter().flatten().find(|it| it.text.starts_with('-'));
            let wording = Wording::trap(past_the_end(first, count, len.is_some(), &extent));
            let note = negative.and_then(|it| {
                Some(format!("{} is read as unsigned, which is {}", it.text, it.unsigned()?))
            });
            return Some(Wording { note, ..wording });
        }
        segment = Some(extent.name);
    }
    // A segment is the last container of its instruction, and its length was taken from its text.
    matches!(instr.op.info().spaces[1], Some(Space::Data | Space::Elem)).then_some(())?;
    let rule = "`data.drop` and `elem.drop` empty a segment, and so does instantiation unless it is passive";
    Some(Wording::trap(format!("{} is empty, because it has been dropped", segment?)).note(rule))
}

fn past_the_end(first: u128, count: u128, has_len: bool, extent: &Extent) -> String {
    let Extent { name, len, position, .. } = extent;
    let amount = |count: u128, noun: &str| match usize::try_from(count) {
        Ok(count) => counted(count, noun),
        Err(_) => format!("{count} {noun}s"),
    };
    let verb = if count == 1 { "is" } else { "go" };
    match (*position != INDEX, has_len) {
        (true, _) => {
            let (bytes, size) = (amount(count, "byte"), amount(*len, "byte"));
            format!("{bytes} at {position} {first} {verb} past the end of {name}, which has {size}")
        }
        (false, true) => {
            let elements = amount(count, "element");
            format!(
                "{elements} from index {first} {verb} past the end of {name}, whose length is {len}"
            )
        }
        (false, false) => format!("index {first} is past the end of {name}, whose length is {len}"),
    }
}

fn extent(
    frame: &Frame,
    instr: Instr,
    container: Container,
    operands: &Operands,
) -> Option<Extent> {
    let (names, module) = (frame.executable(), &frame.executable().module);
    let slot = match container {
        Container::Named(slot) => slot,
        Container::Array(operand) => {
            let ObservedKind::Reference { number, type_name, .. } =
                &operands.values.get(operand)?.kind
            else {
                return None;
            };
            let name = type_name.as_ref().map_or("the array".into(), |name| format!("`{name}`"));
            return Some(Extent { name, len: (*number)?.into(), position: INDEX, stride: 1 });
        }
    };
    let item = ItemId { space: instr.op.info().spaces[slot]?, index: instr.args[slot] };
    let (index, mut stride) = (item.index as usize, 1);
    let len = match item.space {
        Space::Table => (*operands.sizes.get(slot)?).into(),
        Space::Memory => {
            let page_size_log2 = module.memories[index].ty?.page_size_log2;
            u128::from(*operands.sizes.get(slot)?)
                << page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2)
        }
        Space::Elem => module.elems[index].len() as u128,
        Space::Data => {
            if instr.op != Op::MemoryInit {
                stride = element_size(module, instr.args[0])?;
            }
            module.datas[index].bytes.len() as u128
        }
        _ => return None,
    };
    let position = match item.space {
        Space::Memory => "address",
        Space::Data => "offset",
        _ => INDEX,
    };
    Some(Extent { name: names.mention(item), len, position, stride })
}

/// The bytes that an element of the array type at `index` takes in a data segment.
fn element_size(module: &Module, index: u32) -> Option<u128> {
    let element = module.types.get(index as usize)?.composite.fields().first()?;
    Some(match (element.packed, element.ty) {
        (Some(Packed::I8), _) => 1,
        (Some(Packed::I16), _) => 2,
        (_, ValType::I32 | ValType::F32) => 4,
        (_, ValType::V128) => 16,
        _ => 8,
    })
}

/// The active segment that most likely raised `trap` at instantiation: the first that is not known
/// to fit.
pub(super) fn overflowing_segment(module: &Module, trap: Trap) -> Option<ItemId> {
    let space = match trap {
        Trap::MemoryOutOfBounds => Space::Data,
        Trap::TableOutOfBounds => Space::Elem,
        _ => return None,
    };
    let mut segments = (0..module.len(space)).map(|index| ItemId::new(space, index));
    segments.find(|&segment| may_overflow(module, segment))
}
