//! Visits every index in a module.
//!
//! [`Visit`] and [`VisitMut`] have a method for each kind of node, which by default visits the
//! node's children in text order. Most callers need only [`Indices::for_each_index`] or
//! [`Indices::for_each_index_mut`].
//!
//! The methods destructure every struct without `..` and match every enum without `_`, so a new
//! field or variant does not compile until it is listed here.

#![deny(clippy::wildcard_enum_match_arm)]

use super::{
    Access, Block, Cast, Catch, Composite, Data, Decl, Elem, ElemItems, ElemMode, Export, Expr,
    Extra, Field, Func, Global, GlobalType, Handler, HeapType, Idx, Import, ImportItem, Instr,
    ItemId, Module, Placement, Ref, RefType, Resume, Signature, Table, TableType, Tag, TypeDef,
    TypeIdx, TypeUse, ValType,
};
use crate::base::Offset;
use crate::language::Space;

/// The methods that both traits have. They differ only in `&` or `&mut`.
macro_rules! walk {
    ($($mut:ident)?) => {
        fn module(&mut self, module: &$($mut)? Module) {
            let Module {
                types, imports, funcs, tables, globals, tags, exports, starts, elems, datas,
                empty_local_runs, binding: _, groups: _, memories: _, customs: _, debug_names: _,
                has_lost_hints: _, threads: _, may_lack_items: _, may_lack_declarations: _,
            } = module;
            for def in types { self.type_def(def) }
            for import in imports { self.import(import) }
            for func in funcs { self.func(func) }
            for table in tables { self.table(table) }
            for global in globals { self.global(global) }
            for tag in tags { self.tag(tag) }
            for export in exports { self.export(export) }
            for start in starts { self.reference(start) }
            for elem in elems { self.elem(elem) }
            for data in datas { self.data(data) }
            self.decls(empty_local_runs);
        }

        fn type_def(&mut self, def: &$($mut)? TypeDef) {
            let TypeDef {
                supertypes, describes, descriptor, composite,
                span: _, binding: _, sub_at: _, is_final: _, shared: _, body: _,
            } = def;
            for ty in IntoIterator::into_iter(supertypes).chain(describes).chain(descriptor) {
                self.reference(ty);
            }
            match composite {
                Composite::Func(signature) => self.signature(signature),
                Composite::Struct(fields) => for field in fields { self.field(field) },
                Composite::Array(element) => self.field(element),
                Composite::Cont(func) => self.reference(func),
                Composite::Unknown => {}
            }
        }

        #[inline]
        fn field(&mut self, field: &$($mut)? Field) {
            let Field { ty, at, binding: _, packed: _, mutable: _ } = field;
            self.val_type(ty, *at);
        }

        fn signature(&mut self, Signature { params, results }: &$($mut)? Signature) {
            self.decls(params);
            self.decls(results);
        }

        fn decls(&mut self, decls: &$($mut)? [Decl]) {
            for Decl { ty, at, binding: _ } in decls {
                self.val_type(ty, *at);
            }
        }

        /// `at` is where the type, or the instruction that has it, is written.
        #[inline]
        fn val_type(&mut self, ty: &$($mut)? ValType, at: Offset) {
            match ty {
                ValType::Ref(RefType { heap, nullable: _ }) => self.heap_type(heap, at),
                ValType::I32 | ValType::I64 | ValType::F32 | ValType::F64 | ValType::V128
                | ValType::Unknown => {}
            }
        }

        /// The type of a function, tag or block.
        fn type_use(&mut self, ty: &$($mut)? TypeUse) {
            self.type_use_index(ty);
            let TypeUse { inline, index: _, written: _, at: _, is_poisoned: _ } = ty;
            self.signature(inline);
        }

        /// The type in `call_indirect` or `return_call_indirect`.
        fn call_type(&mut self, ty: &$($mut)? TypeUse) {
            self.type_use(ty);
        }

        /// Visits the index that each imported item has. The item's type is visited with the item.
        fn import(&mut self, import: &$($mut)? Import) {
            let Import { items, span, module: _, layout: _ } = import;
            for ImportItem { kind, index, name: _ } in items {
                self.number(kind.space(), index, span.start);
            }
        }

        fn export(&mut self, export: &$($mut)? Export) {
            let Export { kind, item, name: _, inline: _ } = export;
            self.index(kind.space(), item);
        }

        fn func(&mut self, func: &$($mut)? Func) {
            let Func { ty, locals, body, head: _, exact: _ } = func;
            if let Some(ty) = ty {
                self.type_use(ty);
            }
            self.decls(locals);
            self.expr(body);
        }

        fn table(&mut self, Table { ty, init, head: _ }: &$($mut)? Table) {
            if let Some(TableType { element, element_at, limits: _, shared: _ }) = ty {
                self.heap_type(&$($mut)? element.heap, *element_at);
            }
            if let Some(init) = init {
                self.expr(init);
            }
        }

        fn global(&mut self, Global { ty, init, head: _ }: &$($mut)? Global) {
            if let Some(GlobalType { ty, at, mutable: _, shared: _ }) = ty {
                self.val_type(ty, *at);
            }
            self.expr(init);
        }

        fn tag(&mut self, Tag { ty, head: _ }: &$($mut)? Tag) {
            if let Some(ty) = ty {
                self.type_use(ty);
            }
        }

        fn elem(&mut self, Elem { mode, items, head }: &$($mut)? Elem) {
            match mode {
                ElemMode::Active(placement) => self.placement(placement, head.span.start),
                ElemMode::Passive | ElemMode::Declared => {}
            }
            if let ElemItems::Exprs { ty, at, exprs: _ } = items {
                self.heap_type(&$($mut)? ty.heap, *at);
            }
            self.elements(items);
        }

        /// The functions or expressions that an element segment lists.
        fn elements(&mut self, items: &$($mut)? ElemItems) {
            self.each_element(items);
        }

        /// The default body of `elements`, which an override can call.
        fn each_element(&mut self, items: &$($mut)? ElemItems) {
            match items {
                ElemItems::Funcs(funcs) => for func in funcs { self.reference(func) },
                ElemItems::Exprs { exprs, ty: _, at: _ } => for expr in exprs { self.expr(expr) },
            }
        }

        fn data(&mut self, Data { placement, head, bytes: _ }: &$($mut)? Data) {
            if let Some(placement) = placement {
                self.placement(placement, head.span.start);
            }
        }

        fn placement<I: Idx>(&mut self, placement: &$($mut)? Placement<I>, segment: Offset) {
            self.placement_target(placement, segment);
            let Placement { offset, target: _, inline: _ } = placement;
            self.expr(offset);
        }

        fn expr(&mut self, expr: &$($mut)? Expr) {
            for instr in &$($mut)? expr.instrs {
                self.instr(instr, &$($mut)? expr.extras);
            }
        }

        /// `extras` are those of the instruction's expression.
        #[inline(always)]
        fn instr(&mut self, instr: &$($mut)? Instr, extras: &$($mut)? [Extra]) {
            let extra = instr.extra_index().map(|position| &$($mut)? extras[position]);
            // A load or store on an array has no memory.
            if !matches!(&extra, Some(Extra::Access(access)) if access.array.is_some()) {
                for slot in 0..2 {
                    if let Some(space) = instr.op.info().spaces[slot] {
                        self.slot(instr, slot, space);
                    }
                }
            }
            if let Some(extra) = extra {
                self.extra(extra, instr.at);
            }
        }

        /// `at` is where the instruction starts.
        fn extra(&mut self, extra: &$($mut)? Extra, at: Offset) {
            match extra {
                Extra::Type(ty) => self.val_type(ty, at),
                Extra::Block(block) => self.block(block, at),
                Extra::Signature(ty) => self.call_type(ty),
                Extra::Labels(labels) => for label in labels { self.reference(label) },
                Extra::Cast(cast) => {
                    let Cast { from, to } = &$($mut)? **cast;
                    for ty in IntoIterator::into_iter(from).chain([to]) {
                        self.heap_type(&$($mut)? ty.heap, at);
                    }
                }
                Extra::Results(types) => for ty in types { self.val_type(ty, at) },
                Extra::Access(access) => {
                    let Access { array, offset: _, lane: _, ordering: _ } = &$($mut)? **access;
                    self.optional_reference(array);
                }
                Extra::Bytes(_) => {}
                Extra::Resume(resume) => self.resume(resume),
            }
        }

        fn resume(&mut self, Resume { thrown, handlers }: &$($mut)? Resume) {
            self.optional_reference(thrown);
            for Handler { tag, label } in handlers {
                self.reference(tag);
                self.optional_reference(label);
            }
        }

        fn block(&mut self, block: &$($mut)? Block, at: Offset) {
            let Block { ty, result, catches, alias: _ } = block;
            if let Some(ty) = ty {
                self.type_use(ty);
            }
            if let Some(result) = result {
                self.val_type(result, at);
            }
            for Catch { tag, label, at: _, with_ref: _ } in catches {
                self.optional_reference(tag);
                self.reference(label);
            }
        }

        fn optional_reference<I: Idx>(&mut self, reference: &$($mut)? Option<Ref<I>>) {
            if let Some(reference) = reference {
                self.reference(reference);
            }
        }
    };
}

/// Reads the indices of a node and its children.
pub(crate) trait Visit: Sized {
    /// Called for each index. An index whose own offset is not stored, such as the `3` of `call 3`,
    /// gets the offset of its instruction or declaration.
    fn index(&mut self, space: Space, index: &Ref<u32>);

    walk!();

    fn item(&mut self, module: &Module, ItemId { space, index }: ItemId) {
        let index = index as usize;
        match space {
            Space::Type => self.type_def(&module.types[index]),
            Space::Func => self.func(&module.funcs[index]),
            Space::Table => self.table(&module.tables[index]),
            Space::Global => self.global(&module.globals[index]),
            Space::Tag => self.tag(&module.tags[index]),
            Space::Elem => self.elem(&module.elems[index]),
            Space::Data => self.data(&module.datas[index]),
            Space::Memory | Space::Local | Space::Label | Space::Field => {}
        }
    }

    #[inline]
    fn number(&mut self, space: Space, index: &u32, at: Offset) {
        self.index(space, &Ref { at, value: Some(*index) });
    }

    #[inline]
    fn reference<I: Idx>(&mut self, reference: &Ref<I>) {
        self.index(I::SPACE, &reference.map(I::raw));
    }

    #[inline]
    fn heap_type(&mut self, heap: &HeapType, at: Offset) {
        type_in(*heap, at).inspect(|(index, _)| self.reference(index));
    }

    #[inline]
    fn slot(&mut self, instr: &Instr, slot: usize, space: Space) {
        self.index(space, &instr.slot(slot));
    }

    fn type_use_index(&mut self, ty: &TypeUse) {
        self.optional_reference(&ty.reference());
    }

    fn placement_target<I: Idx>(&mut self, placement: &Placement<I>, segment: Offset) {
        self.reference(&placement.target_or(segment));
    }
}

/// Changes the indices of a node and its children.
pub(crate) trait VisitMut: Sized {
    /// As [`Visit::index`]. The value that `index` has afterwards is stored.
    fn index(&mut self, space: Space, index: &mut Ref<u32>);

    walk!(mut);

    #[inline]
    fn number(&mut self, space: Space, index: &mut u32, at: Offset) {
        let mut reference = Ref { at, value: Some(*index) };
        self.index(space, &mut reference);
        *index = reference.value.unwrap_or(*index);
    }

    #[inline]
    fn reference<I: Idx>(&mut self, reference: &mut Ref<I>) {
        let mut raw = reference.map(I::raw);
        self.index(I::SPACE, &mut raw);
        *reference = raw.map(I::new);
    }

    #[inline]
    fn heap_type(&mut self, heap: &mut HeapType, at: Offset) {
        let Some((mut reference, exact)) = type_in(*heap, at) else { return };
        self.reference(&mut reference);
        *heap =
            reference.value.map_or(HeapType::Unknown, |index| HeapType::Defined { index, exact });
    }

    #[inline]
    fn slot(&mut self, instr: &mut Instr, slot: usize, space: Space) {
        let mut reference = instr.slot(slot);
        self.index(space, &mut reference);
        if let Some(index) = reference.value {
            instr.set_index(slot, index);
        }
    }

    fn type_use_index(&mut self, ty: &mut TypeUse) {
        let Some(mut reference) = ty.reference() else { return };
        self.reference(&mut reference);
        ty.written = ty.written.and(Some(reference));
        ty.index = reference.value;
    }

    /// If the text omits the table or memory, it stays omitted unless its index changes from 0.
    fn placement_target<I: Idx>(&mut self, placement: &mut Placement<I>, segment: Offset) {
        let mut target = placement.target_or(segment);
        self.reference(&mut target);
        if placement.target.is_some() || target.value.map(I::raw) != Some(0) {
            placement.target = Some(target);
        }
    }
}

/// The defined type that a heap type refers to, and whether the reference is exact.
#[inline]
fn type_in(heap: HeapType, at: Offset) -> Option<(Ref<TypeIdx>, bool)> {
    match heap {
        HeapType::Defined { index, exact } => Some((Ref { at, value: Some(index) }, exact)),
        HeapType::Named { at, exact } => Some((Ref { at, value: None }, exact)),
        HeapType::Abstract { .. } | HeapType::Unknown => None,
    }
}

/// Wraps a closure as a visitor. The closure gets only resolved indices.
pub(crate) struct EachIndex<F>(pub F);

impl<F: FnMut(Space, u32)> Visit for EachIndex<F> {
    #[inline]
    fn index(&mut self, space: Space, index: &Ref<u32>) {
        index.value.inspect(|&index| self.0(space, index));
    }
}

impl<F: FnMut(Space, &mut u32)> VisitMut for EachIndex<F> {
    #[inline]
    fn index(&mut self, space: Space, index: &mut Ref<u32>) {
        index.value.iter_mut().for_each(|index| self.0(space, index));
    }
}

/// A node whose indices can be listed and changed. Unresolved names are skipped.
pub(crate) trait Indices {
    fn for_each_index(&self, visit: impl FnMut(Space, u32));

    fn for_each_index_mut(&mut self, change: impl FnMut(Space, &mut u32));
}

macro_rules! indices {
    ($($node:ident $method:ident,)*) => {$(
        impl Indices for $node {
            fn for_each_index(&self, visit: impl FnMut(Space, u32)) {
                Visit::$method(&mut EachIndex(visit), self);
            }

            fn for_each_index_mut(&mut self, change: impl FnMut(Space, &mut u32)) {
                VisitMut::$method(&mut EachIndex(change), self);
            }
        }
    )*};
}

indices! {
    Module module,
    TypeDef type_def,
    Import import,
    Export export,
    Func func,
    Table table,
    Global global,
    Tag tag,
    Elem elem,
    Data data,
    Expr expr,
}
