//! Element and data segments.

use super::cursor::{Parsed, Parser};
use crate::ast::{
    Binding, Data, Elem, ElemItems, ElemMode, Expr, FuncIdx, Head, Idx, Instr, Limits, Placement,
    Ref, RefType,
};
use crate::base::Offset;
use crate::language::lex::TokenKind;
use crate::language::lex::float::Format;
use crate::language::{Form, Op};
use crate::syntax::Expectation;

impl Parser<'_> {
    pub fn elem(&mut self) {
        let (head, content) = self.segment(Self::elem_content);
        let unknown =
            ElemItems::Exprs { ty: RefType::UNKNOWN, at: head.span.start, exprs: Box::default() };
        self.out.module.may_lack_declarations |= content.is_none();
        let (mode, items) = content.unwrap_or((ElemMode::Passive, unknown));
        self.out.module.elems.push(Elem { head, mode, items });
    }

    pub fn data(&mut self) {
        let (head, content) = self.segment(|parser| {
            let is_active = parser.kind() == TokenKind::Number
                || parser.kind() == TokenKind::LParen && !parser.at_number_list();
            let placement = if is_active { Some(parser.placement("memory")?) } else { None };
            Ok((placement, parser.data_bytes()?))
        });
        let (placement, bytes) = content.unwrap_or_default();
        self.out.module.datas.push(Data { head, placement, bytes });
    }

    fn segment<T>(&mut self, content: impl FnOnce(&mut Self) -> Parsed<T>) -> (Head, Option<T>) {
        let start = self.at();
        let mut binding = Binding::default();
        let content = self.recovering(|parser| {
            let form = Form::Module.child(parser.head);
            parser.open();
            binding = parser.binding_of(form);
            let content = content(parser)?;
            parser.close().map(|()| content)
        });
        (Head { span: self.span_from(start), binding, imported: false }, content)
    }

    fn elem_content(&mut self) -> Parsed<(ElemMode, ElemItems)> {
        // Only the form of WebAssembly 1.0, without `(table …)`, may leave out `func`.
        let mut func_is_implied = false;
        let mode = if self.eat_word("declare") {
            ElemMode::Declared
        } else if self.kind() == TokenKind::Number
            || self.kind() == TokenKind::LParen && !self.at_ref_type()
        {
            func_is_implied = self.head != "table";
            ElemMode::Active(self.placement("table")?)
        } else {
            ElemMode::Passive
        };
        let items = if self.at_ref_type() {
            let at = self.at();
            let ty = self.ref_type()?;
            self.elem_exprs(ty, at)?
        } else if self.eat_word("func") || func_is_implied {
            ElemItems::Funcs(self.func_indices()?)
        } else {
            return Err(self.expected(Expectation::ElementList));
        };
        Ok((mode, items))
    }

    /// `(table $t)? offset` or `(memory $m)? offset`. A bare index is the 1.0 spelling.
    fn placement<I: Idx>(&mut self, keyword: &str) -> Parsed<Placement<I>> {
        let target = if self.kind() == TokenKind::Number {
            Some(self.index()?)
        } else {
            self.index_form(keyword)?
        };
        Ok(Placement { target, offset: self.wrapped_expr(Form::Offset)?, inline: false })
    }

    /// `(offset instr*)` or `(item instr*)`, as `form` says, or one folded instruction.
    fn wrapped_expr(&mut self, form: Form) -> Parsed<Expr> {
        if self.is_form(form) {
            self.open();
            let expr = self.expr();
            self.close().map(|()| expr)
        } else if self.kind() == TokenKind::LParen {
            Ok(self.folded_expr())
        } else {
            Err(self.expected(Expectation::Expression(form)))
        }
    }

    fn elem_exprs(&mut self, ty: RefType, at: Offset) -> Parsed<ElemItems> {
        let mut exprs = Vec::new();
        while !self.at_close() {
            exprs.push(self.wrapped_expr(Form::ElemItem)?);
        }
        Ok(ElemItems::Exprs { ty, at, exprs: exprs.into() })
    }

    fn func_indices(&mut self) -> Parsed<Box<[Ref<FuncIdx>]>> {
        let mut funcs = Vec::new();
        while !self.at_close() {
            funcs.push(self.index()?);
        }
        Ok(funcs.into())
    }

    /// The `(elem …)` inside a table. Returns its length.
    pub fn inline_elem(&mut self, ty: RefType, at: Offset, limits: Limits) -> Parsed<u64> {
        let start = self.at();
        self.expect_form(Form::InlineElem)?;
        let items = if self.kind() == TokenKind::LParen {
            self.elem_exprs(ty, at)?
        } else if ty == RefType::FUNCREF {
            ElemItems::Funcs(self.func_indices()?)
        } else {
            let ref_func = |func: &Ref<FuncIdx>| {
                let mut instr = Instr::new(Op::RefFunc, func.at);
                match func.value {
                    Some(index) => instr.set_index(0, index.0),
                    None => instr.set_name(0, func.at),
                }
                Expr::single(instr)
            };
            ElemItems::Exprs { ty, at, exprs: self.func_indices()?.iter().map(ref_func).collect() }
        };
        self.close()?;
        let len = match &items {
            ElemItems::Funcs(funcs) => funcs.len(),
            ElemItems::Exprs { exprs, .. } => exprs.len(),
        };
        let mode = ElemMode::Active(at_start_of(self.out.module.tables.len(), limits));
        self.out.module.elems.push(Elem {
            head: Head { span: self.span_from(start), ..Head::default() },
            mode,
            items,
        });
        Ok(len as u64)
    }

    /// The `(data …)` inside a memory. Returns its length.
    pub fn inline_data(&mut self, limits: Limits) -> Parsed<u64> {
        let start = self.at();
        self.expect_form(Form::InlineData)?;
        let bytes = self.data_bytes()?;
        self.close()?;
        let len = bytes.len();
        let placement = Some(at_start_of(self.out.module.memories.len(), limits));
        self.out.module.datas.push(Data {
            head: Head { span: self.span_from(start), ..Head::default() },
            placement,
            bytes,
        });
        Ok(len as u64)
    }

    fn at_number_list(&self) -> bool {
        matches!(self.head, "i8" | "i16" | "i32" | "i64" | "f32" | "f64" | "v128")
    }

    /// Strings, and lists of numbers such as `(i16 1 2)`, which the `wat` crate also accepts.
    fn data_bytes(&mut self) -> Parsed<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            self.strings(&mut bytes);
            let ty = self.head;
            if self.at_close() {
                return Ok(bytes);
            } else if !self.at_number_list() {
                return Err(self.expected(Expectation::DataString));
            }
            self.open();
            while !self.at_close() {
                if ty == "v128" {
                    bytes.extend(self.vector()?);
                } else {
                    self.scalar(ty, &mut bytes)?;
                }
            }
            self.close()?;
        }
    }

    /// Appends a constant of type `ty`, from `i8` to `f64`, in little-endian order.
    pub fn scalar(&mut self, ty: &str, bytes: &mut Vec<u8>) -> Parsed<()> {
        let (bits, size) = match ty {
            "f32" => (self.float(Format::F32)?, 4),
            "f64" => (self.float(Format::F64)?, 8),
            "i8" => (self.integer(8)?, 1),
            "i16" => (self.integer(16)?, 2),
            "i32" => (self.integer(32)?, 4),
            _ => (self.integer(64)?, 8),
        };
        bytes.extend(&bits.to_le_bytes()[..size]);
        Ok(())
    }
}

/// Offset 0 of the table or memory that is being defined.
fn at_start_of<I: Idx>(index: usize, limits: Limits) -> Placement<I> {
    let zero = Instr::new(if limits.is_64 { Op::I64Const } else { Op::I32Const }, limits.at);
    Placement {
        target: Some(Ref { at: limits.at, value: Some(I::new(index as u32)) }),
        offset: Expr::single(zero),
        inline: true,
    }
}
