//! Functions, tables, memories, globals and tags, and how they are imported and exported.

use super::Code;
use super::cursor::{Parsed, Parser};
use super::header::ParamNames;
use crate::ast::{
    Export, ExternKind, ExternName, Func, Global, GlobalType, Head, Import, ImportItem,
    ImportLayout, Limits, Memory, MemoryType, Ref, Table, TableType, Tag, ValType,
};
use crate::language::lex::TokenKind;
use crate::language::{Feature, Form, Immediates};
use crate::syntax::{Expectation, SyntaxErrorKind as Error};

const EXTERN_KINDS: &str = "`(func …)`, `(table …)`, `(memory …)`, `(global …)` or `(tag …)`";

/// Whether an item's form is directly in the module or inside an `(import …)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Module,
    Import,
}

/// The forms that may precede the body of a defined function.
fn func_header() -> &'static [Form] {
    let children = Form::Func.children();
    children.strip_suffix(&[Form::ExactFunc]).unwrap_or(children)
}

impl Parser<'_> {
    /// Parses an item and adds it to its index space, even if only its name could be read.
    pub fn item(&mut self, kind: ExternKind, site: Site) -> u32 {
        let (start, depth) = (self.at(), self.depth);
        let index = self.out.module.len(kind.space()) as u32;
        let form = Form::Module.child(self.head);
        self.open();
        let binding = self.binding_of(form);
        let import = if site == Site::Module { self.inline_links(kind, index) } else { None };
        let imported = site == Site::Import || import.is_some();
        // Consumes the rest of the form, and returns the `Head`, whose span is then known.
        let finish = |parser: &mut Self, parsed: Parsed<()>| {
            if parsed.is_ok() && imported && !parser.at_close() {
                parser.expected(Expectation::CloseOf(Form::Import));
            } else if parsed.is_ok() {
                let _ = parser.close();
            }
            parser.skip_to_depth(depth);
            Head { span: parser.span_from(start), binding, imported }
        };
        macro_rules! add {
            ($items:ident, $ty:ident, $parse:ident) => {{
                let mut item = $ty::default();
                let parsed = self.$parse(&mut item, imported);
                item.head = finish(self, parsed);
                self.out.module.$items.push(item);
            }};
        }
        match kind {
            ExternKind::Func if !imported && self.settings.code == Code::Skip => {
                let (ty, _) = self.header(func_header(), ParamNames::Allowed);
                self.skip_code(start);
                let head = Head { span: self.span_from(start), binding, imported };
                self.out.module.funcs.push(Func { head, ty: Some(ty), ..Func::default() });
            }
            ExternKind::Func => add!(funcs, Func, func),
            ExternKind::Table => add!(tables, Table, table),
            ExternKind::Memory => add!(memories, Memory, memory),
            ExternKind::Global => add!(globals, Global, global),
            ExternKind::Tag => add!(tags, Tag, tag),
        }
        if let Some((module, name)) = import {
            let items = vec![ImportItem { name, kind, index }];
            self.out.module.imports.push(Import {
                span: self.span_from(start),
                module,
                layout: ImportLayout::Single,
                items,
            });
        }
        index
    }

    /// `(export "name")* (import "module" "name")?`
    fn inline_links(&mut self, kind: ExternKind, index: u32) -> Option<(ExternName, ExternName)> {
        while self.form_among(&[Form::InlineExport, Form::InlineImport]) == Some(Form::InlineExport)
        {
            self.recovering(|parser| {
                let item = Ref { at: parser.at(), value: Some(index) };
                parser.open();
                let name = parser.name_string("the export's name, as a string")?;
                parser.out.module.exports.push(Export { name, kind, item, inline: true });
                parser.close()
            });
        }
        if self.head != "import" {
            return None;
        }
        self.recovering(|parser| {
            parser.open();
            let names = (
                parser.name_string("the module's name, as a string")?,
                parser.name_string("the item's name, as a string")?,
            );
            parser.close().map(|()| names)
        })
    }

    fn func(&mut self, func: &mut Func, imported: bool) -> Parsed<()> {
        func.exact = imported && self.eat_form("exact");
        let parts = if imported { Immediates::Block.forms() } else { func_header() };
        let (mut ty, locals) = self.header(parts, ParamNames::Allowed);
        if !imported {
            self.scratch.late_locals.clear();
            func.body = self.expr();
            let late = &self.scratch.late_locals;
            func.locals =
                if late.is_empty() { locals } else { [&locals[..], late].concat().into() };
            ty.is_poisoned |= self.scratch.lost_header;
        } else {
            ty.is_poisoned |= !self.at_close();
        }
        func.ty = Some(ty);
        if func.exact { self.close() } else { Ok(()) }
    }

    fn tag(&mut self, tag: &mut Tag, _imported: bool) -> Parsed<()> {
        let (mut ty, _) = self.header(Immediates::Block.forms(), ParamNames::Allowed);
        ty.is_poisoned |= !self.at_close();
        tag.ty = Some(ty);
        Ok(())
    }

    fn global(&mut self, global: &mut Global, imported: bool) -> Parsed<()> {
        let at = self.at();
        if self.word() == "mut" {
            return Err(self.expected(Expectation::MutableType(Form::Global)));
        }
        self.form_among(&[Form::MutGlobal, Form::Ref]);
        let shared = self.eat_form("shared");
        let mutable = if shared { self.eat_word("mut") } else { self.eat_form("mut") };
        let ty = self.val_type()?;
        if shared || mutable {
            self.close()?;
        }
        global.ty = (ty != ValType::Unknown).then_some(GlobalType { ty, mutable, shared, at });
        if ty == ValType::Unknown {
            self.skip_to_close();
        } else if !imported {
            global.init = self.expr();
        }
        Ok(())
    }

    fn table(&mut self, table: &mut Table, imported: bool) -> Parsed<()> {
        let shared = self.eat_word("shared");
        let mut limits = self.address_type();
        let has_elements = !imported && self.at_ref_type();
        if !has_elements {
            self.bounds(&mut limits)?;
        }
        let element_at = self.at();
        let element = self.ref_type()?;
        if has_elements {
            limits.min = self.inline_elem(element, element_at, limits)?;
            limits.max = Some(limits.min);
        } else if !imported && !self.at_close() {
            table.init = Some(self.expr());
        }
        table.ty = Some(TableType { limits, shared, element, element_at });
        Ok(())
    }

    fn memory(&mut self, memory: &mut Memory, imported: bool) -> Parsed<()> {
        let mut limits = self.address_type();
        let has_data = !imported && self.kind() == TokenKind::LParen;
        if !has_data {
            self.bounds(&mut limits)?;
        }
        let shared = !has_data && self.eat_word("shared");
        let page_size_log2 = self.page_size()?;
        if has_data {
            let page_size = 1 << page_size_log2.unwrap_or(MemoryType::DEFAULT_PAGE_SIZE_LOG2);
            limits.min = self.inline_data(limits)?.div_ceil(page_size);
            limits.max = Some(limits.min);
        }
        memory.ty = Some(MemoryType { limits, shared, page_size_log2 });
        Ok(())
    }

    fn address_type(&mut self) -> Limits {
        let at = self.at();
        let is_64 = !self.eat_word("i32") && self.eat_word("i64");
        Limits { at, is_64, min: 0, max: None }
    }

    fn bounds(&mut self, limits: &mut Limits) -> Parsed<()> {
        // Without 64-bit memories, a limit that exceeds 32 bits is a syntax error.
        let bits =
            if limits.is_64 || self.settings.features.has(Feature::Memory64) { 64 } else { 32 };
        limits.min = self.unsigned(bits, "the initial size")?;
        if self.kind() == TokenKind::Number {
            limits.max = Some(self.unsigned(bits, "the maximum size")?);
        }
        Ok(())
    }

    fn page_size(&mut self) -> Parsed<Option<u32>> {
        if !self.eat_form("pagesize") {
            return Ok(None);
        }
        let span = self.token.span;
        let size = self.unsigned(32, "a page size")?;
        if !size.is_power_of_two() {
            return Err(self.fail(span, Error::BadPageSize));
        }
        self.close().map(|()| Some(size.ilog2()))
    }

    fn extern_kind(&mut self) -> Parsed<ExternKind> {
        self.form_among(Form::Export.children());
        ExternKind::from_keyword(self.head).ok_or_else(|| self.expected_other(EXTERN_KINDS))
    }

    pub fn import(&mut self) -> Parsed<()> {
        let start = self.at();
        self.open();
        let module = self.name_string("the module's name, as a string")?;
        let mut items = Vec::new();
        let layout = if self.head == "item" || self.at_close() {
            self.compact_items(&mut items)?
        } else {
            let name = self.name_string("the item's name, as a string")?;
            items.push(self.imported_item(name)?);
            ImportLayout::Single
        };
        let closed = self.close();
        self.out.module.imports.push(Import { span: self.span_from(start), module, layout, items });
        closed
    }

    fn imported_item(&mut self, name: ExternName) -> Parsed<ImportItem> {
        let kind = self.extern_kind()?;
        Ok(ImportItem { name, kind, index: self.item(kind, Site::Import) })
    }

    /// `(item "name" type)*`, or `(item "name")+ type`.
    fn compact_items(&mut self, items: &mut Vec<ImportItem>) -> Parsed<ImportLayout> {
        let mut untyped = Vec::new();
        while self.eat_form("item") {
            let name = self.name_string("the item's name, as a string")?;
            if !items.is_empty() || untyped.is_empty() && !self.at_close() {
                items.push(self.imported_item(name)?);
            } else {
                untyped.push(name);
            }
            self.close()?;
        }
        let mut untyped = untyped.into_iter();
        let Some(first) = untyped.next() else { return Ok(ImportLayout::SharedModule) };
        let first = self.imported_item(first)?;
        let module = &mut self.out.module;
        if let Some(id) =
            module.head(first.kind.space(), first.index as usize).and_then(|head| head.binding.id)
        {
            return Err(self.fail(id.span(self.text), Error::RefusedName(Form::Import)));
        }
        fn repeat_last<T: Clone>(items: &mut Vec<T>) {
            items.extend_from_within(items.len() - 1..);
        }
        let (kind, indices) = (first.kind, first.index + 1..);
        items.push(first);
        for (name, index) in untyped.zip(indices) {
            match kind {
                ExternKind::Func => repeat_last(&mut module.funcs),
                ExternKind::Table => repeat_last(&mut module.tables),
                ExternKind::Memory => repeat_last(&mut module.memories),
                ExternKind::Global => repeat_last(&mut module.globals),
                ExternKind::Tag => repeat_last(&mut module.tags),
            }
            items.push(ImportItem { name, kind, index });
        }
        Ok(ImportLayout::SharedType)
    }

    pub fn export(&mut self) -> Parsed<()> {
        self.open();
        let name = self.name_string("the export's name, as a string")?;
        let kind = self.extern_kind()?;
        self.open();
        let item = self.index_in(kind.space())?;
        self.out.module.exports.push(Export { name, kind, item, inline: false });
        self.close()?;
        self.close()
    }
}
