//! How many bytes of a binary belong to each item.

use crate::ast::{ElemItems, ElemMode, Idx, ItemId, Module, NameKind, Naming, PerItem};
use crate::base::Span;
use crate::language::{Op, Space};
use crate::tools::strip::number_len;

/// For each item of a decoded module, the bytes that a binary without the item would not have: its
/// definition or import, its exports, its debug names, and its entries in declared segments.
pub(super) fn sizes(module: &Module) -> PerItem<usize> {
    let mut sizes = PerItem::new(|space| {
        let heads = module.heads(space);
        heads.map(|head| if head.imported { 0 } else { len(head.span) }).collect()
    });
    let mut add = |item: ItemId, size: usize| {
        if sizes.get(item).is_some() {
            sizes[item] += size;
        }
    };
    for (index, func) in module.funcs.iter().enumerate().filter(|(_, func)| !func.head.imported) {
        let ty = func.ty.as_ref().and_then(|ty| ty.index).map_or(0, Idx::index);
        add(ItemId::new(Space::Func, index), number_len(ty) + number_len(len(func.head.span)));
    }
    for import in &module.imports {
        let share = || len(import.span) / import.items.len();
        import.items.iter().for_each(|item| add(ItemId::imported(item), share()));
    }
    for export in &module.exports {
        if let Some(item) = ItemId::exported(export) {
            add(item, (export.item.at - export.name.at) as usize + number_len(item.index as usize));
        }
    }
    for kind in NameKind::ALL {
        let mut last_owner = None;
        for Naming { owner, index, name } in module.debug_names.map(kind).iter() {
            let size = number_len(index as usize) + number_len(name.len()) + name.len();
            if let NameKind::Items(space) = kind {
                add(ItemId { space, index }, size);
            } else if let Some(space) = kind.owner_space() {
                // A list starts with its owner's index, and a count that mostly takes one byte.
                let is_first = last_owner.replace(owner) != Some(owner);
                let header = if is_first { number_len(owner as usize) + 1 } else { 0 };
                add(ItemId { space, index: owner }, header + size);
            }
        }
    }
    move_declarations(module, &mut sizes);
    sizes
}

/// The `$f` of `(elem declare func $f)` goes when `$f` goes, so its bytes count for the function.
fn move_declarations(module: &Module, sizes: &mut PerItem<usize>) {
    /// `ref.func` and `end`
    const EXPR_OPCODES: usize = 2;
    let elems = module.elems.iter().enumerate();
    for (index, elem) in elems.filter(|(_, elem)| matches!(elem.mode, ElemMode::Declared)) {
        let (funcs, opcodes): (Vec<u32>, _) = match &elem.items {
            ElemItems::Funcs(funcs) => {
                (funcs.iter().filter_map(|it| Some(it.value?.0)).collect(), 0)
            }
            ElemItems::Exprs { exprs, .. } => {
                let firsts = exprs.iter().filter_map(|expr| expr.instrs.first());
                let funcs = firsts.filter(|instr| instr.op == Op::RefFunc).map(|it| it.args[0]);
                (funcs.collect(), EXPR_OPCODES)
            }
        };
        for func in funcs.into_iter().filter(|&func| (func as usize) < module.funcs.len()) {
            let size = opcodes + number_len(func as usize);
            sizes[ItemId::new(Space::Elem, index)] -= size;
            sizes[ItemId { space: Space::Func, index: func }] += size;
        }
    }
}

fn len(span: Span) -> usize {
    span.range().len()
}
