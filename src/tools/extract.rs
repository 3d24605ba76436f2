//! Makes a binary of some functions of another, which may be invalid or have damaged code.

use crate::ast::{Func, FuncIdx, Idx, Instr, ItemId};
use crate::base::Span;
use crate::binary::decode::Decoder;
use crate::binary::encode::{self, encode};
use crate::language::{Dialect, Op};
use crate::tools::dis::print::keyword;
use crate::tools::items::item_names;
use crate::transform::extract::{self, ExtractedModule};

pub(crate) struct ExtractedBinary {
    pub binary: Vec<u8>,
    /// The passive segments that have lost their content, by their old indices.
    pub emptied: Vec<ItemId>,
}

/// Decodes no body but those of `funcs`. Fails if one of them is imported.
pub(crate) fn extract(
    mut decoder: Decoder,
    mut funcs: Vec<usize>,
) -> Result<ExtractedBinary, String> {
    funcs.sort_unstable();
    funcs.dedup();
    if let Some(imported) = funcs.iter().find(|func| !decoder.bodies.contains(func)) {
        return Err(format!("function {imported} is imported, and has no code to extract"));
    }
    let funcs = Vec::from_iter(funcs.into_iter().map(|index| FuncIdx(index as u32)));
    let tails = Vec::from_iter(funcs.iter().map(|&func| read_body(&mut decoder, func)));
    // An initial value may declare a function for `ref.func`.
    decoder.read_initial_values();

    let names = item_names(&decoder.module).map(|_, name| name.as_deref().map(str::to_owned));
    let name_of = |item: ItemId| {
        names[item].clone().unwrap_or_else(|| format!("{}:{}", keyword(item.space), item.index))
    };
    let ExtractedModule { module, emptied } = extract::extract(decoder.module, &funcs, &name_of);
    let has_damage = tails.iter().any(Option::is_some);
    let settings = encode::Settings { encoding: Dialect::Standard, layout: has_damage };
    let mut encoded = encode(&module, settings);
    for (layout, tail) in encoded.layout.funcs.iter().zip(tails) {
        let Some(tail) = tail else { continue };
        // A body that only lacks its last `end` has an empty tail.
        let bytes =
            Some(&decoder.binary[tail.range()]).filter(|it| !it.is_empty()).unwrap_or(&[NOP]);
        encoded.binary[layout.body.end - bytes.len()..layout.body.end].copy_from_slice(bytes);
    }
    Ok(ExtractedBinary { binary: encoded.binary, emptied })
}

const NOP: u8 = 0x01;

/// Puts a function's code into the decoder's module. If the body is damaged, returns its tail: the
/// bytes from the damaged instruction on. The code then ends in as many `nop`s as make room for the
/// tail, which is copied into the piece as it is.
fn read_body(decoder: &mut Decoder, index: FuncIdx) -> Option<Span> {
    let body = decoder.body(index);
    let mut func: Func = body.func;
    let tail = body.error.map(|_| Span::new(body.last_instr, func.head.span.end));
    if let Some(tail) = tail {
        // The encoder adds the last `end` and, if the locals are damaged, a count of zero for them.
        let added = if tail.start == func.head.span.start { 2 } else { 1 };
        let room = vec![Instr::new(Op::Nop, 0); tail.range().len().saturating_sub(added)];
        func.body.instrs = [&func.body.instrs[..], &room].concat().into();
    }
    decoder.module.funcs[index.index()] = func;
    tail
}
