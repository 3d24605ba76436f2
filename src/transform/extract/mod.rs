//! Cuts some functions out of a module, as a module by themselves: the *piece*.
//!
//! The piece imports the functions, tables, memories, globals and tags that its code uses, and has
//! only the [`types`] that those and the code need. Each item keeps its type, so the code has the
//! errors that it had in the whole module, and no others.

mod types;

use foldhash::HashSet;

use super::prune::declare_funcs;
use super::select::{Selection, select, selected_names};
use crate::ast::{
    ElemMode, Export, Expr, ExternKind, ExternName, FuncIdx, Head, HeapType, Import, ImportItem,
    ImportLayout, Indices, ItemId, Module, PerItem, Ref, Visit,
};
use crate::base::{Offset, Span};
use crate::language::Space;
use crate::semantics::graph::ItemGraph;
use crate::semantics::validate::declared_funcs;

/// The module name of the imports that the piece adds.
const IMPORT_MODULE: &str = "rest";

/// A passive segment of more bytes than this loses its content. One may hold all of a program's
/// strings.
const MAX_SEGMENT_LEN: usize = 1024;

pub(crate) struct ExtractedModule {
    pub module: Module,
    /// The passive segments that have lost their content, by their old indices.
    pub emptied: Vec<ItemId>,
}

/// `funcs` are defined functions of a decoded module, which need not be valid. The other functions
/// need no bodies. `name_of` names the imports and exports that are added.
pub(crate) fn extract(
    mut module: Module,
    funcs: &[FuncIdx],
    name_of: &dyn Fn(ItemId) -> String,
) -> ExtractedModule {
    let was_declared = declared_funcs(&module);
    let extracted =
        Vec::from_iter(funcs.iter().map(|func| ItemId::new(Space::Func, func.0 as usize)));
    let mut becomes_import = PerItem::new(|space| {
        module.heads(space).map(|head| !head.imported && extern_kind(space).is_some()).collect()
    });
    extracted.iter().for_each(|&func| becomes_import[func] = false);
    for (item, _) in becomes_import.iter().filter(|(_, becomes_import)| **becomes_import) {
        drop_definition(&mut module, item);
    }
    let mut emptied = empty_segments(&mut module);

    let graph = ItemGraph::new(&module);
    let mut is_kept = graph.reachable(&module, extracted.iter().copied());
    types::keep_identities(&mut module, &graph, &mut is_kept);
    emptied.retain(|&segment| is_kept[segment]);
    let selection: Selection = Space::MODULE.map(|space| {
        let heads = (0..).zip(module.heads(space));
        let mut kept = Vec::from_iter(heads.filter(|&(index, _)| is_kept[ItemId { space, index }]));
        kept.sort_by_key(|(_, head)| !head.imported);
        kept.into_iter().map(|(index, _)| index).collect()
    });

    let new_imports = becomes_import.iter().filter(|&(item, &becomes)| becomes && is_kept[item]);
    let new_imports = Vec::from_iter(new_imports.map(|(item, _)| item));
    add_imports(&mut module, &new_imports, name_of);
    // With custom descriptors, `ref.func` has an exact type, unless it names an inexact import.
    if has_exact_types(&module, &is_kept) {
        for func in new_imports.iter().filter(|item| item.space == Space::Func) {
            module.funcs[func.index as usize].exact = true;
        }
    }
    let referenced = module.referenced_funcs().collect::<HashSet<_>>();
    // An export would declare the function, and so hide the error of an undeclared `ref.func`.
    let may_export = |func: &&ItemId| {
        was_declared[func.index as usize] || !referenced.contains(&FuncIdx(func.index))
    };
    module.exports = exports(&module, extracted.iter().filter(may_export).copied(), name_of);
    (module.starts, module.customs) = Default::default();

    let names = selected_names(&module.debug_names, &selection);
    let mut module = Module { debug_names: names, ..select(module, &selection) };
    let old_funcs = &selection[Space::Func as usize];
    // An element index that is out of range must not come to mean the segment that declares.
    let next_elem = module.elems.len() as u32;
    let may_declare = |func: FuncIdx| was_declared[old_funcs[func.0 as usize] as usize];
    declare_funcs(&mut module, may_declare);
    if module.elems.len() as u32 > next_elem {
        module.for_each_index_mut(|space, index| {
            *index += u32::from((space, *index) == (Space::Elem, next_elem));
        });
    }
    ExtractedModule { module, emptied }
}

fn extern_kind(space: Space) -> Option<ExternKind> {
    use ExternKind::*;
    [Func, Table, Memory, Global, Tag].into_iter().find(|kind| kind.space() == space)
}

/// Leaves an item only what an import has: its type.
fn drop_definition(module: &mut Module, ItemId { space, index }: ItemId) {
    let index = index as usize;
    let head: &mut Head = match space {
        Space::Func => {
            let func = &mut module.funcs[index];
            (func.locals, func.body) = Default::default();
            &mut func.head
        }
        Space::Table => {
            module.tables[index].init = None;
            &mut module.tables[index].head
        }
        Space::Global => {
            module.globals[index].init = Expr::default();
            &mut module.globals[index].head
        }
        Space::Memory => &mut module.memories[index].head,
        _ => &mut module.tags[index].head,
    };
    head.imported = true;
}

/// Segments cannot be imported. Code finds an active or declared segment empty, so it becomes an
/// empty passive one. Returns the passive segments that are emptied for their size.
fn empty_segments(module: &mut Module) -> Vec<ItemId> {
    let mut emptied = Vec::new();
    let mut keeps_content = |item, head: Head, is_passive: bool| {
        let is_large = head.span.range().len() > MAX_SEGMENT_LEN;
        emptied.extend((is_passive && is_large).then_some(item));
        is_passive && !is_large
    };
    for (index, elem) in module.elems.iter_mut().enumerate() {
        let is_passive = matches!(elem.mode, ElemMode::Passive);
        if !keeps_content(ItemId::new(Space::Elem, index), elem.head, is_passive) {
            elem.mode = ElemMode::Passive;
            elem.items.clear();
        }
    }
    for (index, data) in module.datas.iter_mut().enumerate() {
        if !keeps_content(ItemId::new(Space::Data, index), data.head, data.placement.is_none()) {
            (data.placement, data.bytes) = Default::default();
        }
    }
    emptied
}

fn add_imports(module: &mut Module, items: &[ItemId], name_of: &dyn Fn(ItemId) -> String) {
    let old = module.imports.iter().filter(|import| import.module.as_str() == IMPORT_MODULE);
    let mut taken = old.flat_map(|it| &it.items).map(|item| item.name.text.clone()).collect();
    for (&item, kind) in items.iter().filter_map(|it| Some((it, extern_kind(it.space)?))) {
        let name = unique_name(name_of(item), item, &mut taken);
        module.imports.push(Import {
            span: Span::at(0),
            module: ExternName { at: 0, text: IMPORT_MODULE.into() },
            layout: ImportLayout::Single,
            items: vec![ImportItem { name, kind, index: item.index }],
        });
    }
}

/// One export for each of `funcs`. A function that is exported keeps its first export's name.
fn exports(
    module: &Module,
    funcs: impl Iterator<Item = ItemId>,
    name_of: &dyn Fn(ItemId) -> String,
) -> Vec<Export> {
    let mut taken = HashSet::default();
    let export = |func: ItemId| {
        let old = module.exports.iter().find(|export| ItemId::exported(export) == Some(func));
        let name = old.map_or_else(|| name_of(func), |old| old.name.as_str().to_owned());
        let (name, item) =
            (unique_name(name, func, &mut taken), Ref { at: 0, value: Some(func.index) });
        Export { name, kind: ExternKind::Func, item, inline: false }
    };
    funcs.map(export).collect()
}

/// Debug names may be repeated. A repeated one gets the item's index after it.
fn unique_name(mut name: String, item: ItemId, taken: &mut HashSet<Box<str>>) -> ExternName {
    while !taken.insert(name.as_str().into()) {
        name = format!("{name}#{}", item.index);
    }
    ExternName { at: 0, text: name.into() }
}

fn has_exact_types(module: &Module, is_kept: &PerItem<bool>) -> bool {
    struct ExactTypeFinder(bool);
    impl Visit for ExactTypeFinder {
        fn index(&mut self, _: Space, _: &Ref<u32>) {}

        fn heap_type(&mut self, heap: &HeapType, _: Offset) {
            self.0 |= matches!(heap, HeapType::Defined { exact: true, .. });
        }
    }
    let mut finder = ExactTypeFinder(false);
    is_kept.iter().filter(|(_, is_kept)| **is_kept).for_each(|(item, _)| finder.item(module, item));
    finder.0
}
