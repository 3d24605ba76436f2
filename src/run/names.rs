//! What messages and values call the items and types of an [`Executable`].

use super::executable::{Executable, HANDLE_MARK};
use crate::ast::{
    Field, FuncIdx, HeapType, Idx, ItemId, NameKind, NameScope, Signature, TypeIdx, ValType,
    WriteTypes,
};
use crate::base::clip;
use crate::language::Space;
use crate::tools::dis::literal;

impl Executable {
    /// A debug name as an identifier: `$name`.
    pub fn id(&self, scope: impl Into<NameScope>, index: u32) -> Option<String> {
        let name = self.module.debug_names.get(scope, index)?;
        // Linking names an item after its export, which may be a handle.
        (!name.contains(HANDLE_MARK)).then(|| literal::identifier(&clip(name)))
    }

    /// `$name`, or else the item's export as a string, or else `memory 0`.
    pub fn name(&self, item: ItemId) -> String {
        let exported = || {
            let mut exports = self.module.exports.iter();
            let export = exports.find(|&it| ItemId::exported(it) == Some(item))?.name.as_str();
            (!export.starts_with(HANDLE_MARK)).then(|| quoted(&clip(export)))
        };
        self.id(item.space, item.index).or_else(exported).unwrap_or_else(|| {
            let index = self.origin(item).map_or(item.index, |(_, index)| index);
            format!("{} {index}", item.space.noun())
        })
    }

    /// [`Executable::name`] for a sentence: an identifier is in backticks.
    pub fn mention(&self, item: ItemId) -> String {
        match self.name(item) {
            id if id.starts_with('$') => format!("`{id}`"),
            export if export.starts_with('"') => format!("the {} {export}", item.space.noun()),
            numbered => numbered,
        }
    }

    pub fn func_name(&self, func: FuncIdx) -> String {
        self.name(ItemId::new(Space::Func, func.index()))
    }

    pub fn signature(&self, func: FuncIdx) -> Option<&Signature> {
        self.module.signature(self.module.funcs.get(func.index())?.ty.as_ref()?)
    }

    pub fn show_type(&self, ty: impl Into<ValType>) -> String {
        self.print(|out| out.val_type(ty))
    }

    pub fn show_heap_type(&self, heap: HeapType) -> String {
        self.print(|out| out.heap_type(heap))
    }

    /// `(param $x i32) (result i32)`, which is empty for a function that has neither.
    pub fn show_signature(&self, func: FuncIdx) -> String {
        let signature = self.signature(func);
        self.print(|out| signature.into_iter().for_each(|it| out.signature(Some(func), it)))
    }

    /// `$name`, or else `(func (param i32))`.
    pub fn show_func_type(&self, ty: TypeIdx) -> String {
        self.id(Space::Type, ty.0).unwrap_or_else(|| {
            let signature = self.module.func_type(ty);
            self.print(|out| {
                out.form("func", |out| signature.into_iter().for_each(|it| out.signature(None, it)))
            })
        })
    }

    fn print(&self, write: impl FnOnce(&mut TypeWriter)) -> String {
        let mut writer = TypeWriter { names: self, out: String::new() };
        write(&mut writer);
        writer.out
    }
}

/// `text` as a string of the text format.
pub(super) fn quoted(text: &str) -> String {
    let mut out = String::new();
    literal::string(text, &mut out);
    out
}

struct TypeWriter<'a> {
    names: &'a Executable,
    out: String,
}

impl TypeWriter<'_> {
    /// The parameters have their names if the signature is that of `func`.
    fn signature(&mut self, func: Option<FuncIdx>, Signature { params, results }: &Signature) {
        for (index, param) in (0..).zip(params) {
            self.form("param", |out| {
                let id = func.and_then(|func| out.names.id(NameKind::Locals.of(func.0), index));
                id.into_iter().for_each(|id| out.word(&id));
                out.val_type(param.ty);
            });
        }
        self.form_if(!results.is_empty(), "result", |out| {
            results.iter().for_each(|result| out.val_type(result.ty));
        });
    }
}

impl WriteTypes for TypeWriter<'_> {
    fn buffer(&mut self) -> &mut String {
        &mut self.out
    }

    fn type_ref(&mut self, index: TypeIdx) {
        let own_index = self.names.origin(ItemId::new(Space::Type, index.index())).map(|it| it.1);
        let id = self.names.id(Space::Type, index.0);
        self.word(&id.unwrap_or_else(|| own_index.unwrap_or(index.0).to_string()));
    }

    fn params_and_results(&mut self, _: TypeIdx, signature: &Signature) {
        self.signature(None, signature);
    }

    fn struct_fields(&mut self, _: TypeIdx, fields: &[Field]) {
        fields.iter().for_each(|field| self.form("field", |out| out.field_type(field)));
    }
}
