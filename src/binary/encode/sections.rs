//! The sections other than code.

use wasm_encoder::{ExportKind, SectionId};

use super::sink::Sink;
use crate::ast::{
    Composite, Data, Elem, ElemItems, ElemMode, Export, ExternKind, Field, Global, GlobalType,
    Head, Idx, Import, ImportItem, ImportLayout, Memory, MemoryIdx, MemoryType, Packed, RecGroup,
    RefType, Section, Table, TableType, Tag, TypeDef, TypeIdx, TypeUse,
};
use crate::binary::{import_code, type_code as code};

fn export_kind(kind: ExternKind) -> ExportKind {
    match kind {
        ExternKind::Func => ExportKind::Func,
        ExternKind::Table => ExportKind::Table,
        ExternKind::Memory => ExportKind::Memory,
        ExternKind::Global => ExportKind::Global,
        ExternKind::Tag => ExportKind::Tag,
    }
}

/// The items after the imported ones.
fn defined<T>(items: &[T], head: impl Fn(&T) -> Head) -> &[T] {
    &items[items.partition_point(|item| head(item).imported)..]
}

impl Sink<'_> {
    /// Writes a section's content. Returns its id, unless it is empty and left out.
    pub fn section(&mut self, section: Section) -> Option<SectionId> {
        let module = self.module;
        match section {
            Section::Type => self.entries(SectionId::Type, &module.groups, Self::rec_group),
            Section::Import => self.entries(SectionId::Import, &module.imports, Self::import),
            Section::Func => self.entries(
                SectionId::Function,
                defined(&module.funcs, |func| func.head),
                |sink, func| sink.type_use(func.ty.as_ref()),
            ),
            Section::Table => self.entries(
                SectionId::Table,
                defined(&module.tables, |table| table.head),
                Self::table,
            ),
            Section::Memory => self.entries(
                SectionId::Memory,
                defined(&module.memories, |memory| memory.head),
                Self::memory,
            ),
            Section::Tag => {
                self.entries(SectionId::Tag, defined(&module.tags, |tag| tag.head), Self::tag)
            }
            Section::Global => self.entries(
                SectionId::Global,
                defined(&module.globals, |global| global.head),
                Self::global,
            ),
            Section::Export => self.entries(SectionId::Export, &module.exports, Self::export),
            Section::Elem => self.entries(SectionId::Element, &module.elems, Self::elem),
            Section::Data => self.entries(SectionId::Data, &module.datas, Self::data),
            Section::Start => {
                self.index(module.starts.first()?.value);
                Some(SectionId::Start)
            }
            Section::DataCount => {
                self.put(module.datas.len());
                Some(SectionId::DataCount)
            }
            Section::Code => None,
        }
    }

    fn entries<T>(
        &mut self,
        id: SectionId,
        items: &[T],
        write: impl FnMut(&mut Self, &T),
    ) -> Option<SectionId> {
        self.list(items, write);
        (!items.is_empty()).then_some(id)
    }

    fn rec_group(&mut self, group: &RecGroup) {
        if group.explicit {
            self.type_code(code::REC, group.span.start);
            self.number(group.len);
        }
        self.module.types[group.range()].iter().for_each(|def| self.type_def(def));
    }

    fn type_def(&mut self, def: &TypeDef) {
        let at = def.body.start;
        // The GC draft has no final types, and uses `sub` only to name a supertype.
        let is_marked_final = def.is_final && def.sub_at.is_some();
        if self.is_draft && is_marked_final {
            self.not_in_draft(def.sub_at.unwrap_or(at), super::Construct::Final);
        }
        if !def.supertypes.is_empty() || !def.is_final && !self.is_draft {
            self.byte(if def.is_final { code::SUB_FINAL } else { code::SUB });
            self.list(&def.supertypes, |sink, parent| sink.index(parent.value));
        }
        if def.shared {
            self.type_code(code::SHARED, at);
        }
        for (code, clause) in [(code::DESCRIBES, def.describes), (code::DESCRIPTOR, def.descriptor)]
        {
            if let Some(other) = clause {
                self.type_code(code, at);
                self.index(other.value);
            }
        }
        match &def.composite {
            Composite::Func(signature) => {
                self.type_code(code::FUNC, at);
                for decls in [&signature.params, &signature.results] {
                    self.list(decls, |sink, decl| sink.val_type(decl.ty, decl.at));
                }
            }
            Composite::Struct(fields) => {
                self.type_code(code::STRUCT, at);
                self.list(fields, Self::field);
            }
            Composite::Array(element) => {
                self.type_code(code::ARRAY, at);
                self.field(element);
            }
            Composite::Cont(func) => {
                self.type_code(code::CONT, at);
                self.signed_index(func.value);
            }
            Composite::Unknown => {}
        }
    }

    /// Writes a type index as an `s33`, the encoding used where a type code is also allowed.
    pub fn signed_index(&mut self, index: Option<TypeIdx>) {
        self.put(i64::from(index.map_or(0, TypeIdx::raw)));
    }

    fn field(&mut self, field: &Field) {
        match field.packed {
            Some(Packed::I8) => self.type_code(code::I8, field.at),
            Some(Packed::I16) => self.type_code(code::I16, field.at),
            None => self.val_type(field.ty, field.at),
        }
        self.byte(field.mutable.into());
    }

    pub fn type_use(&mut self, ty: Option<&TypeUse>) {
        self.index(ty.and_then(|ty| ty.index));
    }

    fn import(&mut self, import: &Import) {
        let name_and_type = |sink: &mut Self, item: &ImportItem| {
            sink.name(&item.name);
            sink.import_type(item);
        };
        self.name(&import.module);
        // A compact import has an empty name, then a marker byte in place of the item's kind.
        match import.layout {
            ImportLayout::Single => import.items.iter().for_each(|item| name_and_type(self, item)),
            ImportLayout::SharedModule => {
                self.bytes.extend([0x00, import_code::SHARED_MODULE]);
                self.list(&import.items, name_and_type);
            }
            ImportLayout::SharedType => {
                self.bytes.extend([0x00, import_code::SHARED_TYPE]);
                import.items.iter().take(1).for_each(|item| self.import_type(item));
                self.list(&import.items, |sink, item| sink.name(&item.name));
            }
        }
    }

    fn import_type(&mut self, item: &ImportItem) {
        let (module, index) = (self.module, item.index as usize);
        if item.kind == ExternKind::Func && module.funcs[index].exact {
            return self.put(wasm_encoder::EntityType::FunctionExact(
                module.funcs[index].ty.as_ref().and_then(|ty| ty.index).map_or(0, TypeIdx::raw),
            ));
        }
        self.put(export_kind(item.kind));
        match item.kind {
            ExternKind::Func => self.type_use(module.funcs[index].ty.as_ref()),
            ExternKind::Table => self.table(&module.tables[index]),
            ExternKind::Memory => self.memory(&module.memories[index]),
            ExternKind::Global => self.global(&module.globals[index]),
            ExternKind::Tag => self.tag(&module.tags[index]),
        }
    }

    fn table(&mut self, table: &Table) {
        let Some(TableType { limits, shared, element, element_at }) = table.ty else { return };
        if table.init.is_some() {
            self.bytes.extend([0x40, 0x00]);
        }
        self.val_type(element, element_at);
        // A table's limits are written as a memory's are.
        self.memory_type(MemoryType { limits, shared, page_size_log2: None });
        table.init.iter().for_each(|init| self.expr(init));
    }

    fn memory(&mut self, memory: &Memory) {
        memory.ty.into_iter().for_each(|ty| self.memory_type(ty));
    }

    fn memory_type(&mut self, MemoryType { limits, shared, page_size_log2 }: MemoryType) {
        self.put(wasm_encoder::MemoryType {
            minimum: limits.min,
            maximum: limits.max,
            memory64: limits.is_64,
            shared,
            page_size_log2,
        });
    }

    fn tag(&mut self, tag: &Tag) {
        self.byte(wasm_encoder::TagKind::Exception as u8);
        self.type_use(tag.ty.as_ref());
    }

    fn global(&mut self, global: &Global) {
        let Some(GlobalType { ty, mutable, shared, at }) = global.ty else { return };
        self.val_type(ty, at);
        self.byte(u8::from(shared) << 1 | u8::from(mutable));
        if !global.head.imported {
            self.expr(&global.init);
        }
    }

    fn export(&mut self, export: &Export) {
        self.name(&export.name);
        self.put(export_kind(export.kind));
        self.number(export.item.value.unwrap_or(0));
    }

    /// Writes an element segment. If the text names a table, the encoding does too, even for table
    /// 0.
    fn elem(&mut self, elem: &Elem) {
        let has_exprs = matches!(elem.items, ElemItems::Exprs { .. });
        let mode = match &elem.mode {
            ElemMode::Active(placement)
                if placement.target.is_none() && (!has_exprs || elem.ty() == RefType::FUNCREF) =>
            {
                0
            }
            ElemMode::Passive => 1,
            ElemMode::Active(_) => 2,
            ElemMode::Declared => 3,
        };
        self.byte(u8::from(has_exprs) << 2 | mode);
        if let ElemMode::Active(placement) = &elem.mode {
            if mode != 0 {
                self.index(placement.target_or(0).value);
            }
            self.expr(&placement.offset);
        }
        match &elem.items {
            ElemItems::Funcs(funcs) => {
                if mode != 0 {
                    self.put(ExportKind::Func);
                }
                self.list(funcs, |sink, func| sink.index(func.value));
            }
            ElemItems::Exprs { ty, at, exprs } => {
                if mode != 0 {
                    self.val_type(*ty, *at);
                }
                self.list(exprs, Self::expr);
            }
        }
    }

    fn data(&mut self, data: &Data) {
        match data.placement.as_ref().map(|placement| placement.target_or(0).value) {
            Some(Some(MemoryIdx(0))) => self.byte(0),
            None => self.byte(1),
            Some(memory) => {
                self.byte(2);
                self.index(memory);
            }
        }
        data.placement.iter().for_each(|placement| self.expr(&placement.offset));
        self.put(data.bytes.len());
        self.bytes.extend(&data.bytes);
    }
}
