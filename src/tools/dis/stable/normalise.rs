//! Rewrites equivalent encodings to one canonical form, such as an `if` with an empty `else`.

use crate::ast::{
    Abstract, BRANCH_HINT_SECTION, Composite, CustomPosition, Elem, ElemItems, ElemMode, Expr,
    FuncIdx, Idx, Import, ImportLayout, ItemId, Module, Ref, Table,
};
use crate::base::CompactSort;
use crate::language::{Op, Space};

/// Sections that hold offsets, indices or tool versions, and so change with unrelated edits.
const UNSTABLE_SECTIONS: [&str; 6] = [
    "build_id",
    "external_debug_info",
    "linking",
    "producers",
    "sourceMappingURL",
    "target_features",
];
const UNSTABLE_PREFIXES: [&str; 3] = [".debug_", "metadata.code.", "reloc."];

/// Whether the stable text omits a section entirely. Names and branch hints are not omitted: they
/// are printed on their items and instructions.
pub(crate) fn is_ignored_section(name: &str) -> bool {
    UNSTABLE_SECTIONS.contains(&name)
        || name != BRANCH_HINT_SECTION
            && UNSTABLE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

pub(crate) fn normalised(mut module: Module) -> Module {
    module.customs.compact_sort_by_key(|custom| custom.position.rank());
    for custom in &mut module.customs {
        // Use only first and last, because any other position depends on which sections exist.
        let is_first = custom.name == "dylink.0";
        custom.position = if is_first { CustomPosition::First } else { CustomPosition::Last };
    }
    module.groups.retain(|group| group.len > 0);
    module.groups.iter_mut().for_each(|group| group.explicit = group.len > 1);
    let single = |import: &Import, item| Import {
        layout: ImportLayout::Single,
        items: vec![item],
        span: import.span,
        module: import.module.clone(),
    };
    module.imports = (module.imports.iter())
        .flat_map(|import| import.items.iter().map(move |item| single(import, item.clone())))
        .collect();
    module.funcs.iter_mut().for_each(|func| drop_empty_else(&mut func.body));
    for elem in &mut module.elems {
        if let Some(funcs) = as_funcs(elem, &module.tables) {
            elem.items = ElemItems::Funcs(funcs);
        }
    }
    module
}

fn drop_empty_else(body: &mut Expr) {
    if !body.instrs.windows(2).any(|pair| (pair[0].op, pair[1].op) == (Op::Else, Op::End)) {
        return;
    }
    let next_ops = body.instrs.iter().skip(1).map(|next| next.op).chain([Op::Nop]);
    let kept = body
        .instrs
        .iter()
        .zip(next_ops)
        .filter(|&(instr, next)| (instr.op, next) != (Op::Else, Op::End));
    body.instrs = kept.map(|(&instr, _)| instr).collect();
}

/// The segment's `ref.func` expressions as a list of functions, if that is equivalent.
fn as_funcs(elem: &Elem, tables: &[Table]) -> Option<Box<[Ref<FuncIdx>]>> {
    let ElemItems::Exprs { ty, exprs, .. } = &elem.items else { return None };
    // A list of functions has the type `(ref func)`, so converting a `funcref` segment changes its
    // type. Code can observe that only in a passive segment. An active one need only fit its table.
    let null_is_harmless = match &elem.mode {
        ElemMode::Passive => false,
        ElemMode::Declared => true,
        ElemMode::Active(placement) => {
            tables.get(placement.target_or(0).value?.index())?.ty?.element.nullable
        }
    };
    if ty.heap != Abstract::Func.heap() || ty.nullable && !null_is_harmless {
        return None;
    }
    let func = |expr: &Expr| match expr.instrs[..] {
        [instr] if instr.op == Op::RefFunc => Some(Ref { at: instr.at, value: instr.index(0) }),
        _ => None,
    };
    exprs.iter().map(func).collect()
}

/// For each type, whether it is written as an inline signature: it has no name, and the signature
/// alone resolves to it.
pub(super) fn inline_types(module: &Module, has_name: impl Fn(ItemId) -> bool) -> Vec<bool> {
    let mut is_inline = vec![false; module.types.len()];
    let mut is_recursive = is_inline.clone();
    for group in module.groups.iter().filter(|group| group.len == 1) {
        let (index, def) = (group.first.index(), &module.types[group.first.index()]);
        if !matches!(def.composite, Composite::Func(_)) {
            continue;
        }
        let mentioned = || def.composite.val_types().filter_map(|(ty, _)| ty.type_index());
        is_recursive[index] = mentioned().any(|other| other == group.first);
        // Exclude types that refer to a recursive type. `(func (param (ref $r)))` may be spelt like
        // `$r` itself, but is a different type.
        is_inline[index] = !has_name(ItemId::new(Space::Type, index))
            && def.is_final
            && !def.shared
            && def.type_refs().next().is_none()
            && mentioned().all(|other| other <= group.first && !is_recursive[other.index()]);
    }
    is_inline
}
