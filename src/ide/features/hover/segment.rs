//! How long a segment is, and where it goes.

use super::Card;
use crate::ast::{ElemMode, Idx, Placement};
use crate::base::{clip, counted};
use crate::ide::document::Document;
use crate::ide::place::is_type;
use crate::ide::symbols::Symbol;
use crate::language::{Keyword, Space};
use crate::syntax::{Kind, Node, nodes};

/// A sentence on a segment's size and position. `None` for any other symbol.
pub(super) fn extent(document: &Document, symbol: Symbol) -> Option<String> {
    let module = document.module();
    Some(match symbol {
        Symbol::Item(Space::Data, index) => {
            let data = &module.datas[index as usize];
            sentence(document, data.placement.as_ref(), 0, data.bytes.len())
        }
        Symbol::Item(Space::Elem, index) => {
            let elem = &module.elems[index as usize];
            match &elem.mode {
                ElemMode::Active(placement) => sentence(document, Some(placement), 0, elem.len()),
                ElemMode::Passive => format!("{}, passive.", counted(elem.len(), "element")),
                ElemMode::Declared => format!("{}, only declared.", counted(elem.len(), "element")),
            }
        }
        _ => return None,
    })
}

/// The hover for one of the strings of a data segment.
pub(super) fn string_card(document: &Document, token: Node) -> Option<Card> {
    let form = token.parent().filter(|form| form.is(Keyword::Data))?;
    let datas = &document.module().datas;
    let data = datas.iter().find(|data| data.head.span.start == form.span().start)?;
    let (mut bytes, mut skipped) = (Vec::new(), 0);
    for part in nodes::items(form).take_while(|part| part.span().start <= token.span().start) {
        skipped = bytes.len();
        match part.kind() {
            Kind::String => part.append_bytes(&mut bytes),
            // A list of numbers, whose bytes only the parser counts.
            _ if part.head().is_some_and(is_type) => return None,
            _ => {}
        }
    }
    let extent = sentence(document, data.placement.as_ref(), skipped, bytes.len() - skipped);
    Some((clip(token.text()).into_owned(), vec![extent]))
}

/// A sentence about the `len` bytes or elements that follow the first `skipped` of a segment.
fn sentence<I: Idx>(
    document: &Document,
    placement: Option<&Placement<I>>,
    skipped: usize,
    len: usize,
) -> String {
    let is_data = I::SPACE == Space::Memory;
    let size = counted(len, if is_data { "byte" } else { "element" });
    let Some(placement) = placement else {
        let within = if skipped > 0 { format!(" from offset {skipped}") } else { String::new() };
        return format!("{size}{within}, passive.");
    };
    let target = placement.target_or(0).value.map(|target| document.title(Symbol::of(target)));
    let target = target.unwrap_or_else(|| I::SPACE.noun().to_owned());
    let Some(start) = document.module().constant_integer(&placement.offset) else {
        return format!("{size} in `{target}`, at an offset that instantiation works out.");
    };
    let first = u128::from(start) + skipped as u128;
    let last = first + len.saturating_sub(1) as u128;
    let place = match (is_data, len) {
        (true, 0 | 1) => format!("address {first} ({first:#x})"),
        (true, _) => format!("addresses {first} to {last} ({first:#x} to {last:#x})"),
        (false, 0 | 1) => format!("index {first}"),
        (false, _) => format!("indices {first} to {last}"),
    };
    format!("{size} in `{target}`, at {place}.")
}
