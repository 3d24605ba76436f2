//! Value types, signatures and type definitions.

use super::{Printer, Style};
use crate::ast::{Decl, Field, Idx, Limits, RecGroup, Signature, TypeIdx, TypeUse, WriteTypes};
use crate::ast::{ItemId, NameKind, NameScope};
use crate::language::Space;
use crate::tools::dis::ids::{self, Id};

impl WriteTypes for Printer<'_> {
    #[inline]
    fn buffer(&mut self) -> &mut String {
        &mut self.out
    }

    fn type_ref(&mut self, index: TypeIdx) {
        self.index(index);
    }

    fn params_and_results(&mut self, owner: TypeIdx, signature: &Signature) {
        self.signature(
            signature,
            &self.param_ids(NameKind::TypeParams.of(owner.0), Some(signature)),
        );
    }

    fn struct_fields(&mut self, owner: TypeIdx, fields: &[Field]) {
        self.indented(|printer| {
            for (position, field) in fields.iter().enumerate() {
                printer.stable_line();
                printer.open("field");
                printer.declare(printer.cx.field_id(owner.index(), position));
                printer.field_type(field);
                printer.close();
            }
        });
    }

    /// An outline omits the sizes, so that growing a table or memory does not rename it.
    fn sizes(&mut self, limits: Limits) {
        if self.cx.style != Style::Outline {
            [limits.min].into_iter().chain(limits.max).for_each(|size| self.show(size));
        }
    }
}

impl<'a> Printer<'a> {
    /// Prints parameters, results or locals. A named one gets its own form, and adjacent unnamed
    /// ones share a form.
    pub(super) fn decls(&mut self, keyword: &str, decls: &[Decl], ids: &[Option<Id>]) {
        let id = |position: usize| ids.get(position).and_then(Option::as_ref);
        for (position, decl) in decls.iter().enumerate() {
            let is_named = id(position).is_some();
            if is_named || position == 0 || id(position - 1).is_some() {
                if keyword == "local" && (position == 0 || self.cx.style == Style::Stable) {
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
        self.module.func_type(ty?.index?)
    }

    /// The identifiers of the parameters of a function, type or tag, from the debug names in
    /// `scope`.
    pub(super) fn param_ids(
        &self,
        scope: NameScope,
        signature: Option<&Signature>,
    ) -> Vec<Option<Id>> {
        if !self.cx.names.has(scope) {
            return Vec::new();
        }
        let count = signature.map_or(0, |signature| signature.params.len());
        ids::unique(&self.cx.names.list(scope, count), |_| None)
    }

    pub(super) fn is_inline(&self, ty: &TypeUse) -> bool {
        ty.index.and_then(|index| self.cx.inline_types.get(index.index())) == Some(&true)
    }

    pub(super) fn type_index(&mut self, ty: &TypeUse) {
        ty.index.into_iter().for_each(|index| self.form("type", |printer| printer.index(index)));
    }

    pub(super) fn type_use(&mut self, ty: Option<&TypeUse>, param_ids: &[Option<Id>]) {
        if let Some(ty) = ty.filter(|ty| !self.is_inline(ty)) {
            self.type_index(ty);
        }
        if let Some(signature) = self.signature_of(ty)
            && self.cx.may_repeat((signature.params.len() + signature.results.len()) * " i32".len())
        {
            self.signature(signature, param_ids);
        }
    }

    pub(super) fn rec_group(&mut self, group: RecGroup) {
        if !group.explicit {
            return self.type_def(group.first.index());
        }
        self.mark(group.span.start, false);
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
        let def = &self.module.types[index];
        self.mark(def.span.start, false);
        self.open("type");
        self.declare_item(ItemId::new(Space::Type, index));
        self.definition(TypeIdx(index as u32), def, !def.is_final || !def.supertypes.is_empty());
        self.close();
    }
}
