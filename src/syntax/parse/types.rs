//! Value types, signatures and type definitions.

use super::cursor::{Failed, Parsed, Parser};
use crate::ast::*;
use crate::base::{Span, nearest};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::language::lex::TokenKind;

/// Whether parameters may have names: they may not in a block type or a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ParamNames {
    Allowed,
    Refused,
}

impl Parser<'_> {
    /// A value type. What is none is reported and skipped, and stands as unknown.
    #[inline]
    pub fn val_type(&mut self) -> Parsed<ValType> {
        let word = self.word();
        if let Some(&(ty, _)) = ValType::NUMERIC.iter().find(|(_, name)| *name == word) {
            self.advance();
            return Ok(ty);
        }
        if self.at_ref_type() {
            self.ref_type().map(ValType::Ref)
        } else {
            self.unknown_type("a value type")
        }
    }

    #[cold]
    fn unknown_type(&mut self, what: &str) -> Parsed<ValType> {
        let (word, span, kind, head) = (self.word(), self.token.span, self.kind(), self.head);
        let reference = format!("(ref {})", self.spelling());
        let failed = self.expected_with(what, |error| {
            if matches!(word, "i8" | "i16") {
                error.note("`i8` and `i16` exist only as fields of structs and arrays; as a value, use `i32`")
            } else if word == "ref" {
                error.note("a reference type stands in parentheses: `(ref $t)`")
            } else if head == "mut" {
                error.note("only a global, a field or an array's element can be `mut`")
            } else if kind == TokenKind::Id || Abstract::from_keyword(word).is_some() {
                error.suggest(format!("a reference to it is written `{}`", crate::base::clip(&reference)), vec![Edit::replace(span, &reference)])
            } else if let Some(name) = super::suggest::value_type(word) {
                error.suggest(format!("did you mean `{name}`?"), vec![Edit::replace(span, name)])
            } else {
                error
            }
        });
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
        if self.head == "ref" {
            let parsed = self.recovering(|parser| {
                parser.open();
                let ty = RefType { nullable: parser.eat_word("null"), heap: parser.heap_type()? };
                if parser.word() == "null" {
                    return Err(parser.late_null());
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

    #[cold]
    fn late_null(&mut self) -> Failed {
        self.expected_with("`)`", |error| error.note("`null` comes first: `(ref null $t)`"))
    }

    pub fn shorthand(&mut self, shared: bool) -> Parsed<RefType> {
        let Some(ty) = Abstract::from_shorthand(self.word()) else {
            return Err(self.expected("a reference type, such as `funcref` or `(ref $t)`"));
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
        let (word, span) = (self.word(), self.token.span);
        let Some(ty) = Abstract::from_keyword(word) else {
            let keywords = Abstract::SPELLINGS.iter().map(|row| row.1);
            let meant = Abstract::from_shorthand(word)
                .map(Abstract::keyword)
                .or_else(|| nearest(word, keywords));
            return Err(self.expected_with(
                "a heap type, such as `any`, `func` or a type's name",
                |error| match meant {
                    Some(name) => error.suggest(
                        format!("did you mean `{name}`?"),
                        vec![Edit::replace(span, name)],
                    ),
                    None => error,
                },
            ));
        };
        self.advance();
        Ok(ty)
    }

    /// A `(param …)`, `(result …)` or `(local …)` form, added to `scratch.decls`.
    pub fn decls(&mut self, names: ParamNames) -> Parsed<()> {
        let keyword = self.head;
        self.open();
        let binding = self.binding();
        if let Some(name) = binding.debug_name() {
            if names == ParamNames::Refused {
                let message = if keyword == "result" {
                    "a result cannot have a name"
                } else {
                    "the parameters of a block or a call cannot have names"
                };
                self.report(Diagnostic::new(Code::UnexpectedToken, name.span(self.text), message));
            }
            self.decl(binding)?;
            if !self.at_close() {
                return Err(self.more_than_one_type(keyword));
            }
        }
        while !self.at_close() {
            self.decl(Binding::default())?;
        }
        self.close()
    }

    #[cold]
    fn more_than_one_type(&mut self, keyword: &str) -> Failed {
        let note = format!("a named `{keyword}` has one type, and a `({keyword} …)` of its own");
        self.expected_with("`)`", |error| error.note(note))
    }

    #[inline]
    fn decl(&mut self, binding: Binding) -> Parsed<()> {
        let at = self.at();
        let ty = self.val_type()?;
        self.scratch.decls.push(Decl { binding, ty, at });
        Ok(())
    }

    /// Any number of forms that open with `keyword`.
    pub fn decl_list(&mut self, keyword: &str, names: ParamNames) -> Parsed<Box<[Decl]>> {
        self.scratch.decls.clear();
        while self.head == keyword {
            self.decls(names)?;
        }
        Ok(self.scratch.decls.as_slice().into())
    }

    fn signature(&mut self, names: ParamNames) -> Parsed<Signature> {
        let params = self.decl_list("param", names)?;
        let results = self.decl_list("result", ParamNames::Refused)?;
        self.refuse_late_params()?;
        Ok(Signature { params, results })
    }

    pub fn refuse_late_params(&mut self) -> Parsed<()> {
        if self.head != "param" {
            return Ok(());
        }
        Err(self.fail(Diagnostic::new(
            Code::UnexpectedToken,
            self.token.span,
            "parameters must come before results",
        )))
    }

    /// `(type $t)? (param …)* (result …)*`
    pub fn type_use(&mut self, names: ParamNames) -> Parsed<TypeUse> {
        let at = if matches!(self.head, "type" | "param" | "result") {
            self.at()
        } else {
            self.previous_end
        };
        let written = self.index_form("type")?;
        Ok(TypeUse { at, written, inline: self.signature(names)?, ..TypeUse::default() })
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
                if self.head == "type" {
                    self.type_def();
                } else {
                    self.out.may_be_unbalanced = true;
                    self.expected("`(type …)`, since a `rec` holds only types");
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
            def.binding = parser.binding();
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
        let composite = if self.eat_form("func") {
            Composite::Func(self.signature(ParamNames::Allowed)?)
        } else if self.eat_form("struct") {
            Composite::Struct(self.fields()?)
        } else if self.eat_form("array") {
            Composite::Array(self.field(Binding::default())?)
        } else if self.eat_form("cont") {
            Composite::Cont(self.index()?)
        } else {
            let note = match if self.head.is_empty() { self.spelling() } else { self.head } {
                "final" => {
                    Some("`final` stands right after `sub`: `(sub final $parent (struct …))`")
                }
                ")" => Some(
                    "a definition stands inside its `type` and `sub`: `(type $t (sub $parent (struct …)))`",
                ),
                "rec" => Some("`rec` encloses whole definitions: `(rec (type $a …) (type $b …))`"),
                "extends" | "super" => {
                    Some("a supertype is declared as `(sub $parent (struct …))`")
                }
                "field" => Some("fields stand in a struct: `(struct (field …))`"),
                "param" | "result" => Some("a signature stands in `(func …)`"),
                "ref" | "i32" | "i64" | "f32" | "f64" => {
                    Some("there are no aliases: a value type is written out wherever it is used")
                }
                _ => None,
            };
            return Err(self
                .expected_with("`(struct …)`, `(array …)` or `(func …)`", |error| {
                    error.notes_from(note.map(String::from))
                }));
        };
        self.close().map(|()| composite)
    }

    fn fields(&mut self) -> Parsed<Box<[Field]>> {
        self.scratch.fields.clear();
        while !self.at_close() {
            self.expect_form("field")?;
            let mut binding = self.binding();
            let is_named = binding.debug_name().is_some();
            while binding.debug_name().is_some() || !is_named && !self.at_close() {
                let field = self.field(std::mem::take(&mut binding))?;
                self.scratch.fields.push(field);
            }
            if !self.at_close() {
                return Err(self.more_than_one_type("field"));
            }
            self.close()?;
        }
        Ok(self.scratch.fields.as_slice().into())
    }

    fn field(&mut self, binding: Binding) -> Parsed<Field> {
        let at = self.at();
        if self.word() == "mut" {
            return Err(self.expected_with("a field's type", |error| {
                error.note("`mut` encloses the type: `(mut i32)`")
            }));
        }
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
