//! Types as text for an edit, where no name or list may be cut short as in a message.

use crate::ast::{Binding, Field, Signature, TypeIdx, WriteTypes};
use crate::ide::document::Document;
use crate::ide::symbols::Symbol;

/// Writes the types of one document. `type_name` says how to refer to each defined type.
pub(in crate::ide) struct TypeWriter<'d> {
    text: &'d str,
    type_name: &'d mut dyn FnMut(TypeIdx) -> String,
    out: String,
}

impl TypeWriter<'_> {
    pub fn write(
        document: &Document,
        type_name: &mut dyn FnMut(TypeIdx) -> String,
        content: impl FnOnce(&mut TypeWriter),
    ) -> String {
        let mut writer = TypeWriter { text: document.text, type_name, out: String::new() };
        content(&mut writer);
        writer.out
    }

    pub fn signature(&mut self, Signature { params, results }: &Signature) {
        for param in params {
            self.declare("param", param.binding, |out| out.val_type(param.ty));
        }
        self.form_if(!results.is_empty(), "result", |out| {
            results.iter().for_each(|result| out.val_type(result.ty));
        });
    }

    pub fn field(&mut self, field: &Field) {
        self.declare("field", field.binding, |out| out.field_type(field));
    }

    fn declare(&mut self, keyword: &str, binding: Binding, ty: impl FnOnce(&mut Self)) {
        self.form(keyword, |out| {
            binding.id.inspect(|id| out.word(&out.text[id.span(out.text).range()]));
            ty(out);
        });
    }
}

impl WriteTypes for TypeWriter<'_> {
    fn buffer(&mut self) -> &mut String {
        &mut self.out
    }

    fn type_ref(&mut self, index: TypeIdx) {
        let name = (self.type_name)(index);
        self.word(&name);
    }

    fn params_and_results(&mut self, _: TypeIdx, signature: &Signature) {
        self.signature(signature);
    }

    fn struct_fields(&mut self, _: TypeIdx, fields: &[Field]) {
        fields.iter().for_each(|field| self.field(field));
    }
}

impl Document<'_> {
    /// How this text refers to a type: by its name, or else by its index.
    pub(in crate::ide) fn type_ref(&self, ty: TypeIdx) -> String {
        self.name(Symbol::of(ty)).map_or_else(|| ty.0.to_string(), str::to_owned)
    }

    /// Types of this document, for an edit of this document.
    pub(in crate::ide) fn write_types(&self, content: impl FnOnce(&mut TypeWriter)) -> String {
        TypeWriter::write(self, &mut |ty| self.type_ref(ty), content)
    }
}
