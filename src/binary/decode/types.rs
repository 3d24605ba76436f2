//! Value types, type definitions, and the types of items.

use super::error::Result;
use super::reader::{Reader, unknown};
use crate::ast::{
    Abstract, Binding, Composite, Decl, Field, GlobalType, HeapType, Limits, MemoryType, Packed,
    Ref, RefType, Signature, TableType, TypeDef, TypeIdx, TypeUse, ValType,
};
use crate::binary::type_code as code;
use crate::language::{Dialect, draft};

/// The flags that precede limits. `HAS_PAGE_SIZE` is only for memories.
const HAS_MAX: u8 = 1;
const IS_SHARED: u8 = 2;
const IS_64: u8 = 4;
const HAS_PAGE_SIZE: u8 = 8;

/// The abstract heap types, indexed by their codes.
const ABSTRACT_TYPES: [Option<Abstract>; 256] = {
    let (mut table, mut row) = ([None; 256], 0);
    while row < code::ABSTRACT.len() {
        table[code::ABSTRACT[row].1 as usize] = Some(code::ABSTRACT[row].0);
        row += 1;
    }
    table
};

#[cold]
fn code_in_standard(draft_code: u8) -> u8 {
    (code::DESCRIBES..0x80).find(|&code| draft::type_code(code) == Some(draft_code)).unwrap_or(0)
}

pub(super) fn type_use(written: Ref<TypeIdx>) -> TypeUse {
    TypeUse { at: written.at, written: Some(written), index: written.value, ..TypeUse::default() }
}

impl Reader<'_> {
    /// The next byte, translated to the standard's type code. Returns 0 at the end of the input,
    /// and for a byte that is not a type code in the GC draft.
    #[inline]
    fn peek_type_code(&self) -> u8 {
        let byte = self.upcoming().unwrap_or(0);
        if self.settings.encoding == Dialect::Standard { byte } else { code_in_standard(byte) }
    }

    #[inline]
    pub fn eat_type_code(&mut self, code: u8) -> bool {
        self.peek_type_code() == code && self.byte().is_ok()
    }

    /// Whether a type code is next rather than an index. Type codes are negative one-byte LEB128
    /// numbers.
    #[inline]
    pub fn at_type_code(&self) -> Result<bool> {
        Ok(matches!(self.peek()?, 0x40..0x80))
    }

    /// Reads a type index as an `s33`, the encoding used where a type code is also allowed.
    #[inline(always)]
    pub fn signed_index(&mut self) -> Result<Ref<TypeIdx>> {
        let (at, first) = (self.at(), self.peek()?);
        let index = u32::try_from(self.bytes.read_var_s33()?);
        Ok(Ref { at, value: Some(TypeIdx(index.map_err(|_| unknown(at, "type code", first))?)) })
    }

    #[inline(always)]
    pub fn heap_type(&mut self) -> Result<HeapType> {
        match ABSTRACT_TYPES[usize::from(self.peek_type_code())] {
            Some(ty) => self.byte().map(|_| ty.heap()),
            None => self.longer_heap_type(),
        }
    }

    #[inline(always)]
    fn longer_heap_type(&mut self) -> Result<HeapType> {
        if !self.at_type_code()? {
            return Ok(self.signed_index()?.value.map_or(HeapType::Unknown, HeapType::defined));
        }
        if self.eat_type_code(code::EXACT) {
            return Ok(HeapType::Defined { index: TypeIdx(self.number()?), exact: true });
        }
        self.abstract_heap_type("heap type")
    }

    #[inline]
    fn abstract_heap_type(&mut self, what: &'static str) -> Result<HeapType> {
        let shared = self.eat_type_code(code::SHARED);
        let (at, code, byte) = (self.at(), self.peek_type_code(), self.byte()?);
        Ok(HeapType::Abstract {
            ty: ABSTRACT_TYPES[usize::from(code)].ok_or_else(|| unknown(at, what, byte))?,
            shared,
        })
    }

    pub fn ref_type(&mut self) -> Result<RefType> {
        self.reference("reference type")
    }

    #[inline(always)]
    fn reference(&mut self, what: &'static str) -> Result<RefType> {
        let nullable = self.eat_type_code(code::REF_NULL);
        if nullable || self.eat_type_code(code::REF) {
            return Ok(RefType { nullable, heap: self.heap_type()? });
        }
        Ok(self.abstract_heap_type(what)?.nullable())
    }

    #[inline(always)]
    pub fn val_type(&mut self) -> Result<ValType> {
        // The numeric types have descending codes, starting from that of `i32`.
        match ValType::NUMERIC.get(usize::from(code::I32.wrapping_sub(self.peek()?))) {
            Some(&(ty, _)) => self.byte().map(|_| ty),
            None => Ok(self.reference("value type")?.into()),
        }
    }

    pub fn decl(&mut self) -> Result<Decl> {
        Ok(Decl { binding: Binding::default(), at: self.at(), ty: self.val_type()? })
    }

    #[inline(always)]
    fn field(&mut self) -> Result<Field> {
        let at = self.at();
        let (ty, packed) = if self.eat_type_code(code::I8) {
            (ValType::I32, Some(Packed::I8))
        } else if self.eat_type_code(code::I16) {
            (ValType::I32, Some(Packed::I16))
        } else {
            (self.val_type()?, None)
        };
        let mutable = self.code(1, "mutability")? == 1;
        Ok(Field { binding: Binding::default(), ty, packed, mutable, at })
    }

    pub fn type_def(&mut self) -> Result<TypeDef> {
        let start = self.at();
        let is_open = self.eat_type_code(code::SUB);
        let has_sub = is_open || self.eat_type_code(code::SUB_FINAL);
        let supertypes = if has_sub { self.list(Self::index)? } else { Box::default() };
        let shared = self.eat_type_code(code::SHARED);
        let describes = self.eat_type_code(code::DESCRIBES).then(|| self.index()).transpose()?;
        let descriptor = self.eat_type_code(code::DESCRIPTOR).then(|| self.index()).transpose()?;
        let composite = match (self.at(), self.peek_type_code(), self.byte()?) {
            (_, code::FUNC, _) => Composite::Func(Signature {
                params: self.list(Self::decl)?,
                results: self.list(Self::decl)?,
            }),
            (_, code::STRUCT, _) => Composite::Struct(self.list(Self::field)?),
            (_, code::ARRAY, _) => Composite::Array(self.field()?),
            (_, code::CONT, _) => Composite::Cont(self.signed_index()?),
            (at, _, byte) => return Err(unknown(at, "kind of type", byte)),
        };
        Ok(TypeDef {
            sub_at: (is_open || !supertypes.is_empty()).then_some(start),
            // The GC draft has no final types.
            is_final: !is_open && self.settings.encoding == Dialect::Standard,
            supertypes,
            shared,
            describes,
            descriptor,
            ..TypeDef::new(self.span_from(start), composite)
        })
    }

    /// The limits, and the flags before them.
    fn limits(&mut self, max_flags: u8) -> Result<(Limits, u8)> {
        let (at, flags) = (self.at(), self.code(max_flags, "kind of limits")?);
        let min = self.bytes.read_var_u64()?;
        let max = (flags & HAS_MAX != 0).then(|| self.bytes.read_var_u64()).transpose()?;
        Ok((Limits { at, is_64: flags & IS_64 != 0, min, max }, flags))
    }

    pub fn table_type(&mut self) -> Result<TableType> {
        let (element_at, element) = (self.at(), self.ref_type()?);
        let (limits, flags) = self.limits(HAS_MAX | IS_SHARED | IS_64)?;
        Ok(TableType { limits, shared: flags & IS_SHARED != 0, element, element_at })
    }

    pub fn memory_type(&mut self) -> Result<MemoryType> {
        let (limits, flags) = self.limits(HAS_MAX | IS_SHARED | IS_64 | HAS_PAGE_SIZE)?;
        let at = self.at();
        match (flags & HAS_PAGE_SIZE != 0).then(|| self.number()).transpose()? {
            Some(log2 @ u64::BITS..) => Err(unknown(at, "page size", log2)),
            page_size_log2 => {
                Ok(MemoryType { limits, shared: flags & IS_SHARED != 0, page_size_log2 })
            }
        }
    }

    pub fn global_type(&mut self) -> Result<GlobalType> {
        let (at, ty, flags) = (self.at(), self.val_type()?, self.code(0b11, "mutability")?);
        Ok(GlobalType { ty, mutable: flags & 1 != 0, shared: flags & 2 != 0, at })
    }

    pub fn tag_type(&mut self) -> Result<TypeUse> {
        self.code(0, "kind of tag")?;
        self.index().map(type_use)
    }
}
