//! Prints types. [`WriteTypes`] provides the syntax, and its implementors provide the names:
//! [`TypePrinter`] takes them from the author's text, and the disassembler from a binary.

use std::fmt::{Display, Write};

use super::{
    Binding, Composite, Field, GlobalType, HeapType, Idx, Limits, MemoryType, Module, Name, Packed,
    Ref, RefType, Signature, TableType, TypeDef, TypeIdx, TypeUse, ValType,
};
use crate::base::clip;
use crate::language::{Space, lex};

/// The most fields or parameters that a [`TypePrinter`] lists.
const MAX_LISTED: usize = 64;

/// Appends tokens and types to a buffer, with one space between neighbours.
pub(crate) trait WriteTypes: Sized {
    fn buffer(&mut self) -> &mut String;

    /// A reference to a defined type.
    fn type_ref(&mut self, index: TypeIdx);

    /// The parameters and results of the function type at `owner`.
    fn params_and_results(&mut self, owner: TypeIdx, signature: &Signature);

    /// The fields of the struct type at `owner`.
    fn struct_fields(&mut self, owner: TypeIdx, fields: &[Field]);

    /// The minimum and maximum of a table or memory.
    fn sizes(&mut self, limits: Limits) {
        self.show(limits.min);
        limits.max.into_iter().for_each(|max| self.show(max));
    }

    /// Writes the space that goes before a token, unless it starts a line.
    #[inline]
    fn space(&mut self) {
        let buffer = self.buffer();
        if buffer.as_bytes().last().is_some_and(|&last| last > b' ') {
            buffer.push(' ');
        }
    }

    #[inline]
    fn word(&mut self, word: &str) {
        self.space();
        self.buffer().push_str(word);
    }

    #[inline]
    fn word_if(&mut self, is_wanted: bool, word: &str) {
        if is_wanted {
            self.word(word);
        }
    }

    fn show(&mut self, value: impl Display) {
        self.space();
        _ = write!(self.buffer(), "{value}");
    }

    #[inline]
    fn open(&mut self, keyword: &str) {
        self.word("(");
        self.buffer().push_str(keyword);
    }

    #[inline]
    fn close(&mut self) {
        self.buffer().push(')');
    }

    #[inline]
    fn form(&mut self, keyword: &str, content: impl FnOnce(&mut Self)) {
        self.form_if(true, keyword, content);
    }

    /// Writes `content`, wrapped in `(keyword …)` if `is_wanted`.
    #[inline]
    fn form_if(&mut self, is_wanted: bool, keyword: &str, content: impl FnOnce(&mut Self)) {
        if is_wanted {
            self.open(keyword);
        }
        content(self);
        if is_wanted {
            self.close();
        }
    }

    /// Writes a heap type. This and the following methods write `_` for an unknown type.
    fn heap_type(&mut self, heap: HeapType) {
        match heap {
            HeapType::Abstract { ty, shared } => {
                self.form_if(shared, "shared", |out| out.word(ty.keyword()));
            }
            HeapType::Defined { index, exact } => {
                self.form_if(exact, "exact", |out| out.type_ref(index));
            }
            HeapType::Named { .. } | HeapType::Unknown => self.word("_"),
        }
    }

    fn val_type(&mut self, ty: impl Into<ValType>) {
        match ty.into() {
            ValType::Ref(RefType {
                nullable: true,
                heap: HeapType::Abstract { ty, shared: false },
            }) => self.word(ty.shorthand()),
            ValType::Ref(RefType { nullable, heap }) => self.form("ref", |out| {
                out.word_if(nullable, "null");
                out.heap_type(heap);
            }),
            ty => {
                self.word(ValType::NUMERIC.iter().find(|row| row.0 == ty).map_or("_", |row| row.1))
            }
        }
    }

    /// A field's type, without its `mut`.
    fn storage_type(&mut self, field: &Field) {
        match field.packed {
            Some(Packed::I8) => self.word("i8"),
            Some(Packed::I16) => self.word("i16"),
            None => self.val_type(field.ty),
        }
    }

    fn field_type(&mut self, field: &Field) {
        self.form_if(field.mutable, "mut", |out| out.storage_type(field));
    }

    fn table_type(&mut self, ty: TableType) {
        self.word_if(ty.shared, "shared");
        self.word_if(ty.limits.is_64, "i64");
        self.sizes(ty.limits);
        self.val_type(ty.element);
    }

    fn memory_type(&mut self, ty: MemoryType) {
        self.word_if(ty.limits.is_64, "i64");
        self.sizes(ty.limits);
        self.word_if(ty.shared, "shared");
        if let Some(log2) = ty.page_size_log2 {
            self.form("pagesize", |out| out.show(1_u64 << log2));
        }
    }

    fn global_type(&mut self, ty: GlobalType) {
        self.form_if(ty.shared || ty.mutable, if ty.shared { "shared" } else { "mut" }, |out| {
            out.word_if(ty.shared && ty.mutable, "mut");
            out.val_type(ty.ty);
        });
    }

    /// What follows the name in `(type $name …)`.
    fn definition(&mut self, index: TypeIdx, def: &TypeDef, has_sub: bool) {
        let refer = |out: &mut Self, ty: Ref<TypeIdx>| match ty.value {
            Some(index) => out.type_ref(index),
            None => out.word("_"),
        };
        self.form_if(has_sub, "sub", |out| {
            out.word_if(has_sub && def.is_final, "final");
            def.supertypes.iter().for_each(|&parent| refer(out, parent));
            out.form_if(def.shared, "shared", |out| {
                for (keyword, ty) in [("describes", def.describes), ("descriptor", def.descriptor)]
                {
                    ty.into_iter().for_each(|ty| out.form(keyword, |out| refer(out, ty)));
                }
                match &def.composite {
                    Composite::Func(func) => {
                        out.form("func", |out| out.params_and_results(index, func))
                    }
                    Composite::Struct(fields) => {
                        out.form("struct", |out| out.struct_fields(index, fields))
                    }
                    Composite::Array(element) => out.form("array", |out| out.field_type(element)),
                    Composite::Cont(func) => out.form("cont", |out| refer(out, *func)),
                    Composite::Unknown => {}
                }
            });
        });
    }
}

/// Types for messages: with the author's names, and with long names and lists cut short.
#[derive(Clone, Copy)]
pub(crate) struct TypePrinter<'a> {
    pub text: &'a str,
    pub module: &'a Module,
}

impl<'a> TypePrinter<'a> {
    fn print(&self, write: impl FnOnce(&mut MessageWriter<'a>)) -> String {
        let mut writer = MessageWriter { names: *self, out: String::new() };
        write(&mut writer);
        writer.out
    }

    /// An identifier as the author wrote it.
    pub fn id(&self, id: Name) -> String {
        clip(&self.text[lex::token_start_at(self.text, id.offset()).range()]).into_owned()
    }

    pub fn name(&self, binding: Binding) -> String {
        binding.id.map(|id| self.id(id)).unwrap_or_default()
    }

    /// How the text can refer to a type: `$name`, or its index.
    pub fn type_ref(&self, index: TypeIdx) -> String {
        let id = self.module.types.get(index.index()).and_then(|def| def.binding.id);
        id.map_or_else(|| index.0.to_string(), |id| self.id(id))
    }

    pub fn heap(&self, heap: HeapType) -> String {
        self.print(|out| out.heap_type(heap))
    }

    pub fn show(&self, ty: impl Into<ValType>) -> String {
        self.print(|out| out.val_type(ty))
    }

    /// A field's type, without its `mut`.
    pub fn storage(&self, field: &Field) -> String {
        self.print(|out| out.storage_type(field))
    }

    pub fn field_type(&self, field: &Field) -> String {
        self.print(|out| out.field_type(field))
    }

    /// The type of an item, as its declaration would write it.
    pub fn item_type(&self, space: Space, index: usize) -> Option<String> {
        let module = self.module;
        let mut writer = MessageWriter { names: *self, out: String::new() };
        match space {
            Space::Type => match module.types.get(index)? {
                TypeDef { composite: Composite::Unknown, .. } => {}
                def => writer.definition(TypeIdx(index as u32), def, def.sub_at.is_some()),
            },
            Space::Func => writer.type_use(module.funcs.get(index)?.ty.as_ref()?),
            Space::Tag => writer.type_use(module.tags.get(index)?.ty.as_ref()?),
            Space::Table => writer.table_type(module.tables.get(index)?.ty?),
            Space::Memory => writer.memory_type(module.memories.get(index)?.ty?),
            Space::Global => writer.global_type(module.globals.get(index)?.ty?),
            Space::Elem => writer.val_type(module.elems.get(index)?.ty()),
            Space::Data | Space::Local | Space::Label | Space::Field => return None,
        }
        Some(writer.out)
    }

    pub fn type_use(&self, ty: &TypeUse) -> String {
        self.print(|out| out.type_use(ty))
    }
}

struct MessageWriter<'a> {
    names: TypePrinter<'a>,
    out: String,
}

impl MessageWriter<'_> {
    fn type_use(&mut self, ty: &TypeUse) {
        if let Some(index) = ty.written.and(ty.index) {
            self.form("type", |out| out.type_ref(index));
        }
        if let Some(signature) = self.names.module.signature(ty) {
            self.signature(signature);
        }
    }

    fn signature(&mut self, Signature { params, results }: &Signature) {
        self.list(params, |out, param| {
            out.named("param", param.binding, |out| out.val_type(param.ty))
        });
        self.form_if(!results.is_empty(), "result", |out| {
            out.list(results, |out, result| out.val_type(result.ty));
        });
    }

    fn named(&mut self, keyword: &str, binding: Binding, content: impl FnOnce(&mut Self)) {
        self.form(keyword, |out| {
            out.word_if(binding.id.is_some(), &out.names.name(binding));
            content(out);
        });
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        items.iter().take(MAX_LISTED).for_each(|item| write(self, item));
        if items.len() > MAX_LISTED {
            self.show(format_args!("(; {} more ;)", items.len() - MAX_LISTED));
        }
    }
}

impl WriteTypes for MessageWriter<'_> {
    fn buffer(&mut self) -> &mut String {
        &mut self.out
    }

    fn type_ref(&mut self, index: TypeIdx) {
        self.word(&self.names.type_ref(index));
    }

    fn params_and_results(&mut self, _: TypeIdx, signature: &Signature) {
        self.signature(signature);
    }

    fn struct_fields(&mut self, _: TypeIdx, fields: &[Field]) {
        self.list(fields, |out, field| {
            out.named("field", field.binding, |out| out.field_type(field))
        });
    }
}
