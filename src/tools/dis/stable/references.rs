//! The references that the stable text shows.

use crate::ast::{EachIndex, ItemId, Module, TypeIdx, Visit};
use crate::semantics::graph::{Edge, EdgeKind};

/// The item that each `?` stands for, in the nameless text of an item or expression with these
/// `edges`.
///
/// This differs from the edges at a type use. The text spells out the signature, as in
/// `(type ?) (param (ref ?))`, and omits the `(type ?)` of an inline type. A `call_indirect` shows
/// either the `(type ?)` or the signature, never both.
pub(crate) fn shown_references<'a>(
    module: &Module,
    inline_types: &[bool],
    edges: impl IntoIterator<Item = &'a Edge>,
) -> Vec<ItemId> {
    let mut shown = Vec::new();
    for &Edge { target, kind, .. } in edges {
        let is_inline = kind != EdgeKind::Other && inline_types[target.index as usize];
        shown.extend((!is_inline).then_some(target));
        if (is_inline || kind == EdgeKind::TypeUse)
            && let Some(signature) = module.func_type(TypeIdx(target.index))
        {
            let show = |space, index| {
                shown.extend(
                    ((index as usize) < module.len(space)).then_some(ItemId { space, index }),
                );
            };
            EachIndex(show).signature(signature);
        }
    }
    shown
}
