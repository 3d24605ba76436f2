//! Value types, signatures and type definitions.

use super::Printer;
use crate::ast::*;
use crate::language::Space;
use crate::tools::dis::ids::{self, Id, Item};
use crate::tools::dis::name_section::Scope;

impl<'a> Printer<'a> {
    pub(super) fn val_type(&mut self, ty: impl Into<ValType>) {
        match ty.into() {
            ValType::Ref(RefType {
                nullable: true,
                heap: HeapType::Abstract { ty, shared: false },
            }) => {
                self.word(ty.shorthand());
            }
            ValType::Ref(RefType { nullable, heap }) => self.form("ref", |printer| {
                printer.word_if(nullable, "null");
                printer.heap_type(heap);
            }),
            ty => ValType::NUMERIC.iter().for_each(|row| self.word_if(row.0 == ty, row.1)),
        }
    }

    pub(super) fn heap_type(&mut self, heap: HeapType) {
        match heap {
            HeapType::Abstract { ty, shared } => {
                self.form_if(shared, "shared", |printer| printer.word(ty.keyword()));
            }
            HeapType::Defined { index, exact } => {
                self.form_if(exact, "exact", |printer| printer.index(index));
            }
            HeapType::Named { .. } | HeapType::Unknown => {}
        }
    }

    /// Parameters, results or locals. One with a name has a form to itself, and the others share.
    pub(super) fn decls(&mut self, keyword: &str, decls: &[Decl], ids: &[Option<Id>]) {
        let id = |position: usize| ids.get(position).and_then(Option::as_ref);
        for (position, decl) in decls.iter().enumerate() {
            let is_named = id(position).is_some();
            if is_named || position == 0 || id(position - 1).is_some() {
                if keyword == "local" {
                    self.line();
                }
                self.open(keyword);
            }
            self.declare(id(position));
            self.val_type(decl.ty);
            if is_named || position + 1 == decls.len() || id(position + 1).is_some() {
                self.close();
            }
        }
    }

    fn signature(&mut self, signature: &Signature, param_ids: &[Option<Id>]) {
        self.decls("param", &signature.params, param_ids);
        self.decls("result", &signature.results, &[]);
    }

    pub(super) fn signature_of(&self, ty: Option<&TypeUse>) -> Option<&'a Signature> {
        self.sheet.module.func_type(ty?.index?)
    }

    /// The identifiers that the binary gives to the parameters of something.
    pub(super) fn param_ids(&self, scope: Scope, signature: Option<&Signature>) -> Vec<Option<Id>> {
        let count = signature.map_or(0, |signature| signature.params.len());
        ids::unique(&self.sheet.names.of(scope, count), |_| None)
    }

    pub(super) fn is_inline(&self, ty: &TypeUse) -> bool {
        ty.index.and_then(|index| self.sheet.inline_types.get(index.index())) == Some(&true)
    }

    pub(super) fn type_index(&mut self, ty: &TypeUse) {
        ty.index.into_iter().for_each(|index| self.form("type", |printer| printer.index(index)));
    }

    pub(super) fn type_use(&mut self, ty: Option<&TypeUse>, param_ids: &[Option<Id>]) {
        if let Some(ty) = ty.filter(|ty| !self.is_inline(ty)) {
            self.type_index(ty);
        }
        if let Some(signature) = self.signature_of(ty) {
            self.signature(signature, param_ids);
        }
    }

    pub(super) fn rec_group(&mut self, group: RecGroup) {
        if !group.explicit {
            return self.type_def(group.first.index());
        }
        self.open("rec");
        self.indented(|printer| {
            for index in group.range() {
                printer.line();
                printer.type_def(index);
            }
        });
        self.close();
    }

    pub(super) fn type_def(&mut self, index: usize) {
        let def = &self.sheet.module.types[index];
        self.open("type");
        self.declare_item(Item::new(Space::Type, index));
        let is_sub = !def.is_final || !def.supertypes.is_empty();
        self.form_if(is_sub, "sub", |printer| {
            printer.word_if(is_sub && def.is_final, "final");
            def.supertypes.iter().for_each(|&parent| printer.reference(parent));
            printer.form_if(def.shared, "shared", |printer| {
                for (keyword, clause) in
                    [("describes", def.describes), ("descriptor", def.descriptor)]
                {
                    if let Some(other) = clause {
                        printer.form(keyword, |printer| printer.reference(other));
                    }
                }
                printer.composite(index, &def.composite);
            });
        });
        self.close();
    }

    fn composite(&mut self, index: usize, composite: &Composite) {
        match composite {
            Composite::Func(signature) => {
                let ids = self.param_ids(Scope::TypeParams(index as u32), Some(signature));
                self.form("func", |printer| printer.signature(signature, &ids));
            }
            Composite::Struct(fields) => self.form("struct", |printer| {
                printer.indented(|printer| printer.struct_fields(index, fields));
            }),
            Composite::Array(element) => self.form("array", |printer| printer.field_type(element)),
            Composite::Cont(func) => self.form("cont", |printer| printer.reference(*func)),
            Composite::Unknown => {}
        }
    }

    fn struct_fields(&mut self, ty: usize, fields: &[Field]) {
        for (position, field) in fields.iter().enumerate() {
            self.line();
            self.form("field", |printer| {
                printer.declare(printer.field_id(ty, position));
                printer.field_type(field);
            });
        }
    }

    pub(super) fn field_id(&self, ty: usize, field: usize) -> Option<&'a Id> {
        self.sheet.field_ids.get(&ty)?.get(field)?.as_ref()
    }

    fn field_type(&mut self, field: &Field) {
        self.form_if(field.mutable, "mut", |printer| match field.packed {
            Some(Packed::I8) => printer.word("i8"),
            Some(Packed::I16) => printer.word("i16"),
            None => printer.val_type(field.ty),
        });
    }
}
