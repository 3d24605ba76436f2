//! Value types, signatures and type definitions.

use super::cursor::{Failed, Parsed, Parser};
use super::header::ParamNames;
use crate::ast::{
    Abstract, Binding, Composite, Field, HeapType, Idx, Packed, RecGroup, Ref, RefType, TypeDef,
    TypeIdx, ValType,
};
use crate::base::Span;
use crate::language::{Form, Space};
use crate::syntax::Expectation;

impl Parser<'_> {
    /// A value type. Anything else is reported, skipped and returned as `ValType::Unknown`.
    #[inline]
    pub fn val_type(&mut self) -> Parsed<ValType> {
        let word = self.word();
        if let Some(&(ty, _)) = ValType::NUMERIC.iter().find(|(_, name)| *name == word) {
            self.advance();
            return Ok(ty);
        }
        if self.at_ref_type() { self.ref_type().map(ValType::Ref) } else { self.unknown_type() }
    }

    #[cold]
    fn unknown_type(&mut self) -> Parsed<ValType> {
        if self.is_form(Form::Ref) {
            return self.ref_type().map(ValType::Ref);
        }
        let (word, failed) = (self.word(), self.expected(Expectation::ValueType));
        if self.at_close() {
            return Err(failed);
        }
        self.skip_item();
        if word == "ref" {
            self.eat_word("null");
            self.skip_item();
        }
        Ok(ValType::Unknown)
    }

    #[inline]
    pub fn at_ref_type(&self) -> bool {
        matches!(self.head, "ref" | "shared") || Abstract::from_shorthand(self.word()).is_some()
    }

    #[inline]
    pub fn ref_type(&mut self) -> Parsed<RefType> {
        if self.is_form(Form::Ref) {
            let parsed = self.recovering(|parser| {
                parser.open();
                let ty = RefType { nullable: parser.eat_word("null"), heap: parser.heap_type()? };
                if parser.word() == "null" {
                    return Err(parser.expected(Expectation::CloseOf(Form::Ref)));
                }
                parser.close().map(|()| ty)
            });
            return Ok(parsed.unwrap_or(HeapType::Unknown.nullable()));
        }
        let shared = self.eat_form("shared");
        let ty = self.shorthand(shared)?;
        if shared {
            self.close()?;
        }
        Ok(ty)
    }

    pub fn shorthand(&mut self, shared: bool) -> Parsed<RefType> {
        let Some(ty) = Abstract::from_shorthand(self.word()) else {
            return Err(self.expected_other("a reference type, such as `funcref` or `(ref $t)`"));
        };
        self.advance();
        Ok(HeapType::Abstract { ty, shared }.nullable())
    }

    #[inline]
    pub fn heap_type(&mut self) -> Parsed<HeapType> {
        let (exact, shared) = (self.head == "exact", self.head == "shared");
        if exact || shared {
            self.open();
        }
        // Only a defined type can be exact. Do not report `any` in `(exact any)` as a name without
        // its `$`.
        if exact && Abstract::from_keyword(self.word()).is_some() {
            return Err(self.expected(Expectation::Index(Space::Type)));
        }
        let heap = if exact || !shared && self.at_index() {
            match self.index()? {
                Ref { value: Some(index), .. } => HeapType::Defined { index, exact },
                Ref { at, value: None } => HeapType::Named { at, exact },
            }
        } else {
            HeapType::Abstract { ty: self.abstract_type()?, shared }
        };
        if exact || shared {
            self.close()?;
        }
        Ok(heap)
    }

    fn abstract_type(&mut self) -> Parsed<Abstract> {
        let ty = Abstract::from_keyword(self.word())
            .ok_or_else(|| self.expected(Expectation::HeapType))?;
        self.advance();
        Ok(ty)
    }

    /// `(keyword index)`, if that is next.
    pub fn index_form<I: Idx>(&mut self, keyword: &str) -> Parsed<Option<Ref<I>>> {
        if !self.eat_form(keyword) {
            return Ok(None);
        }
        let index = self.index()?;
        self.close().map(|()| Some(index))
    }

    /// A `(rec …)` or a lone `(type …)`.
    pub fn rec_group(&mut self) {
        let (start, first) = (self.at(), self.out.module.types.len() as u32);
        let explicit = self.eat_form("rec");
        if explicit {
            while !self.at_close() {
                if self.is_form(Form::TypeDef) {
                    self.type_def();
                } else {
                    self.out.may_be_unbalanced = true;
                    self.out.module.may_lack_items = true;
                    self.expected_other("`(type …)`, since a `rec` holds only types");
                    self.skip_item();
                }
            }
            self.skip_to_depth(self.depth - 1);
        } else {
            self.type_def();
        }
        let len = self.out.module.types.len() as u32 - first;
        self.out.module.groups.push(RecGroup {
            span: self.span_from(start),
            explicit,
            first: TypeIdx(first),
            len,
        });
    }

    fn type_def(&mut self) {
        let start = self.at();
        let mut def = TypeDef::new(Span::at(start), Composite::Unknown);
        let parsed = self.recovering(|parser| {
            parser.open();
            def.binding = parser.binding_of(Some(Form::TypeDef));
            parser.sub_type(&mut def)?;
            parser.close()
        });
        if parsed.is_none() {
            def.composite = Composite::Unknown;
        }
        def.span = self.span_from(start);
        self.out.module.types.push(def);
    }

    fn sub_type(&mut self, def: &mut TypeDef) -> Parsed<()> {
        let depth = self.depth;
        self.form_among(Form::TypeDef.children());
        def.sub_at = (self.head == "sub").then_some(self.at());
        if self.eat_form("sub") {
            def.is_final = self.eat_word("final");
            let mut supertypes = Vec::new();
            while self.at_index() {
                supertypes.push(self.index()?);
            }
            def.supertypes = supertypes.into();
        }
        let start = self.at();
        def.shared = self.eat_form("shared");
        def.describes = self.index_form("describes")?;
        def.descriptor = self.index_form("descriptor")?;
        def.composite = self.composite()?;
        if def.shared {
            self.close()?;
        }
        def.body = self.span_from(start);
        if self.depth > depth { self.close() } else { Ok(()) }
    }

    fn composite(&mut self) -> Parsed<Composite> {
        self.form_among(Form::SharedDef.children());
        let composite = if self.eat_form("func") {
            let (ty, _) = self.header(Form::FuncType.children(), ParamNames::Allowed);
            if ty.is_poisoned {
                return Err(Failed);
            }
            Composite::Func(ty.inline)
        } else if self.eat_form("struct") {
            Composite::Struct(self.fields()?)
        } else if self.eat_form("array") {
            Composite::Array(self.field(Binding::default())?)
        } else if self.eat_form("cont") {
            Composite::Cont(self.index()?)
        } else {
            return Err(self.expected(Expectation::Composite));
        };
        self.close().map(|()| composite)
    }

    fn fields(&mut self) -> Parsed<Box<[Field]>> {
        self.scratch.fields.clear();
        while !self.at_close() {
            self.expect_form(Form::Field)?;
            let mut binding = self.binding_of(Some(Form::Field));
            let is_named = binding.debug_name().is_some();
            while binding.debug_name().is_some() || !is_named && !self.at_close() {
                let field = self.field(std::mem::take(&mut binding))?;
                self.scratch.fields.push(field);
            }
            if !self.at_close() {
                return Err(self.expected(Expectation::CloseOf(Form::Field)));
            }
            self.close()?;
        }
        Ok(self.scratch.fields.as_slice().into())
    }

    fn field(&mut self, binding: Binding) -> Parsed<Field> {
        let at = self.at();
        if self.word() == "mut" {
            return Err(self.expected(Expectation::MutableType(Form::Field)));
        }
        self.form_among(&[Form::MutField, Form::Ref]);
        let mutable = self.eat_form("mut");
        let packed = match self.word() {
            "i8" => Some(Packed::I8),
            "i16" => Some(Packed::I16),
            _ => None,
        };
        let ty = if packed.is_some() {
            self.advance();
            ValType::I32
        } else {
            self.val_type()?
        };
        if mutable {
            self.close()?;
        }
        Ok(Field { binding, ty, packed, mutable, at })
    }
}
