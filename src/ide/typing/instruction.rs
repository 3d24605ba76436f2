//! Fills in the table's stack type of an instruction from its immediates, as far as they are written.

use crate::ast::{
    Abstract, Binding, BlockType, Composite, Decl, Expr, Extra, Field, HeapType, Idx, Instr,
    RefType, Signature, TypeIdx, ValType,
};
use crate::base::{Offset, Span};
use crate::ide::document::Document;
use crate::ide::place::Started;
use crate::ide::symbols::Symbol;
use crate::language::{Immediates, Op, Space};

/// An `array.new_fixed` of more elements than this is not spelt out.
const MAX_ELEMENTS: u32 = 64;

/// Operands or results, each with the name that its declaration gives it.
type Values = Vec<(Binding, ValType)>;

#[derive(Clone, Copy)]
pub(in crate::ide) struct Instruction<'d, 'a> {
    document: &'d Document<'a>,
    pub op: Op,
    /// What its first two indices name.
    pub named: [Option<Symbol>; 2],
    /// The type in its `(type …)`.
    type_use: Option<TypeIdx>,
    at: Offset,
}

impl<'d, 'a> Instruction<'d, 'a> {
    /// An instruction without immediates, as it would be if it were written at `at`.
    pub fn bare(document: &'d Document<'a>, op: Op, at: Offset) -> Instruction<'d, 'a> {
        Instruction { document, op, named: [None; 2], type_use: None, at }
    }

    pub fn of(document: &'d Document<'a>, started: &Started) -> Instruction<'d, 'a> {
        let symbol = |token: Span| document.symbol_at(token.start);
        let mut indices = started.indices().map(symbol);
        let form = started.immediates.iter().find(|node| node.head() == Some("type"));
        let type_use = form.and_then(|form| symbol(form.code_children().nth(1)?.span())?.index());
        let named = [indices.next().flatten(), indices.next().flatten()];
        Instruction { named, type_use, ..Instruction::bare(document, started.op, started.start()) }
    }

    /// The types of one side of the stack type, up to the first run whose length is not known.
    pub fn types(&self, slots: &[&str]) -> Vec<Option<ValType>> {
        let mut types = Vec::new();
        for (position, slot) in slots.iter().enumerate() {
            match self.values(slot, position) {
                Some(values) => types.extend(values.into_iter().map(|(_, ty)| Some(ty))),
                None if Op::is_run(slot) => break,
                None => types.push(None),
            }
        }
        types
    }

    /// What an entry of the table's stack type stands for, at `position` on its side of the arrow.
    pub fn values(&self, slot: &str, position: usize) -> Option<Values> {
        let unnamed = |ty: ValType| (Binding::default(), ty);
        Some(match slot {
            "params" | "results" if self.op.opens_block() => {
                let (body, opener) = self.parsed()?;
                self.block_values(body, opener, slot == "params")?
            }
            "results" if self.op == Op::Return => {
                self.label_values(Symbol::Label(self.document.func_at(self.at)?.0, None))?
            }
            // These are the results of the block that the arm belongs to.
            "results" if self.op.starts_arm() => return None,
            "results" => declared(&self.signature()?.results),
            "params" | "payload" => declared(&self.signature()?.params),
            "label" => self.label_values(self.named[0]?)?,
            "fields" => self.composite()?.fields().iter().map(|it| (it.binding, it.ty)).collect(),
            "t*" if self.op == Op::ArrayNewFixed => {
                let count =
                    Some(self.parsed()?.1.args[1]).filter(|&count| count <= MAX_ELEMENTS)?;
                vec![unnamed(self.field()?.ty); count as usize]
            }
            _ => vec![unnamed(self.value(slot, position)?)],
        })
    }

    fn value(&self, slot: &str, position: usize) -> Option<ValType> {
        let extra = || self.parsed().and_then(|(body, instr)| body.extra(instr));
        let cast = || if let Extra::Cast(cast) = extra()? { Some(**cast) } else { None };
        match slot {
            "t" if self.op == Op::Select => match extra()? {
                Extra::Results(types) => types.first().copied(),
                _ => None,
            },
            "t" => self.field().map(|it| it.ty).or_else(|| self.document.value_type(self.item(0)?)),
            "addr" if matches!(self.op, Op::MemoryCopy | Op::TableCopy) => self.address(position),
            "addr" => self.address(0),
            "len" if self.address(0)? == ValType::I64 => self.address(1),
            "len" => Some(ValType::I32),
            "rt" | "(ref null ht)" => match extra()? {
                Extra::Type(ty) => Some(*ty),
                _ => None,
            },
            "top" => {
                let target = self.value("rt", position)?.as_ref()?;
                Some(self.document.analysis().types.top(target.heap).nullable().into())
            }
            "from" => Some(cast()?.from?.into()),
            "to" => Some(cast()?.to.into()),
            "from\\to" => {
                let (from, to) = (cast()?.from?, cast()?.to);
                Some(RefType { nullable: from.nullable && !to.nullable, ..from }.into())
            }
            _ => self.spelt_type(slot),
        }
    }

    /// A type that the table spells as the text would.
    fn spelt_type(&self, slot: &str) -> Option<ValType> {
        let Some(inside) = slot.strip_prefix("(ref ").and_then(|it| it.strip_suffix(')')) else {
            let number = ValType::NUMERIC.iter().find(|row| row.1 == slot).map(|row| row.0);
            return number
                .or_else(|| Some(Abstract::from_shorthand(slot)?.heap().nullable().into()));
        };
        let is_copy = self.op == Op::ArrayCopy;
        let heap = match inside.trim_start_matches("null ") {
            "$t" => HeapType::defined(self.defined_type()?),
            "(exact $t)" => HeapType::Defined { index: self.defined_type()?, exact: true },
            "$to" => HeapType::defined(self.named[usize::from(!is_copy)]?.index()?),
            "$from" => HeapType::defined(self.named[usize::from(is_copy)]?.index()?),
            word => Abstract::from_keyword(word)?.heap(),
        };
        let ty = RefType { nullable: inside.starts_with("null "), heap };
        Some(ty.into())
    }

    /// The parser's reading, if this is a whole instruction in a function.
    fn parsed(&self) -> Option<(&'d Expr, &'d Instr)> {
        let body = &self.document.func_at(self.at)?.1.body;
        Some((body, body.instrs.iter().find(|it| it.at == self.at && it.op == self.op)?))
    }

    /// What an index names. A table or memory that is left out is the first.
    fn item(&self, slot: usize) -> Option<Symbol> {
        match self.op.info().spaces[slot] {
            Some(space @ (Space::Table | Space::Memory)) => {
                let written = self.named[slot].filter(|item| item.space() == space);
                written.or(self.document.items(space).next())
            }
            _ => self.named[slot],
        }
    }

    /// The `$t` of the table.
    fn defined_type(&self) -> Option<TypeIdx> {
        match self.named[0] {
            Some(Symbol::Item(Space::Func, func)) => {
                self.document.module().funcs[func as usize].ty.as_ref()?.index
            }
            first => first.and_then(Symbol::index).or(self.type_use),
        }
    }

    pub fn composite(&self) -> Option<&'d Composite> {
        Some(&self.document.module().types.get(self.defined_type()?.index())?.composite)
    }

    /// The field or array element that is read or written.
    pub fn field(&self) -> Option<&'d Field> {
        match (self.composite()?, self.named[1]) {
            (Composite::Array(element), _) => Some(element),
            (_, Some(Symbol::Field(ty, field))) => self.document.field(ty, field),
            _ => None,
        }
    }

    fn signature(&self) -> Option<&'d Signature> {
        let module = self.document.module();
        let ty = match self.named[0] {
            Some(Symbol::Item(Space::Func, func)) => module.funcs[func as usize].ty.as_ref()?,
            Some(Symbol::Item(Space::Tag, tag)) => module.tags[tag as usize].ty.as_ref()?,
            _ if self.op.info().immediates == Immediates::TableTypeuse
                && self.type_use.is_none() =>
            {
                let (body, instr) = self.parsed()?;
                if let Extra::Signature(ty) = body.extra(instr)? { ty } else { return None }
            }
            _ => return module.func_type(self.defined_type()?),
        };
        module.signature(ty)
    }

    /// What a branch to a label takes along.
    fn label_values(&self, label: Symbol) -> Option<Values> {
        let Symbol::Label(func, opener) = label else { return None };
        let module = self.document.module();
        let func = &module.funcs[func.index()];
        match opener.map(|opener| &func.body.instrs[opener as usize]) {
            Some(opener) => self.block_values(&func.body, opener, opener.op == Op::Loop),
            None => Some(declared(&module.signature(func.ty.as_ref()?)?.results)),
        }
    }

    fn block_values(&self, body: &Expr, opener: &Instr, of_params: bool) -> Option<Values> {
        Some(match body.block_type(opener) {
            BlockType::Result(ty) if !of_params => vec![(Binding::default(), ty)],
            BlockType::Empty | BlockType::Result(_) => Vec::new(),
            BlockType::Use(ty) => {
                let signature = self.document.module().signature(ty)?;
                declared(if of_params { &signature.params } else { &signature.results })
            }
        })
    }

    fn address(&self, slot: usize) -> Option<ValType> {
        let module = self.document.module();
        let limits = match self.item(slot)? {
            Symbol::Item(Space::Table, table) => module.tables[table as usize].ty?.limits,
            Symbol::Item(Space::Memory, memory) => module.memories[memory as usize].ty?.limits,
            _ => return None,
        };
        Some(limits.address_type())
    }
}

fn declared(decls: &[Decl]) -> Values {
    decls.iter().map(|decl| (decl.binding, decl.ty)).collect()
}
