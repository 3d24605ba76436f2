//! The binary format.

#[cfg(feature = "debug-info")]
pub(crate) mod debug_info;
pub(crate) mod decode;
pub(crate) mod encode;
#[cfg(feature = "cli")]
pub(crate) mod object;

/// The opcode of `select` with result types.
const TYPED_SELECT: u8 = 0x1c;

/// The standard's byte codes for types and type constructors.
mod type_code {
    use crate::ast::Abstract;

    pub const EMPTY_BLOCK: u8 = 0x40;
    pub const DESCRIBES: u8 = 0x4c;
    pub const DESCRIPTOR: u8 = 0x4d;
    pub const REC: u8 = 0x4e;
    pub const SUB_FINAL: u8 = 0x4f;
    pub const SUB: u8 = 0x50;
    pub const CONT: u8 = 0x5d;
    pub const ARRAY: u8 = 0x5e;
    pub const STRUCT: u8 = 0x5f;
    pub const FUNC: u8 = 0x60;
    pub const EXACT: u8 = 0x62;
    pub const REF_NULL: u8 = 0x63;
    pub const REF: u8 = 0x64;
    pub const SHARED: u8 = 0x65;
    pub const I16: u8 = 0x77;
    pub const I8: u8 = 0x78;
    pub const I32: u8 = 0x7f;

    /// Indexed by the discriminant of `Abstract`.
    pub const ABSTRACT: [(Abstract, u8); 14] = [
        (Abstract::Any, 0x6e),
        (Abstract::Eq, 0x6d),
        (Abstract::I31, 0x6c),
        (Abstract::Struct, 0x6b),
        (Abstract::Array, 0x6a),
        (Abstract::None, 0x71),
        (Abstract::Func, 0x70),
        (Abstract::NoFunc, 0x73),
        (Abstract::Extern, 0x6f),
        (Abstract::NoExtern, 0x72),
        (Abstract::Exn, 0x69),
        (Abstract::NoExn, 0x74),
        (Abstract::Cont, 0x68),
        (Abstract::NoCont, 0x75),
    ];
}

/// The codes that an import may have in place of an item's kind.
mod import_code {
    pub const EXACT_FUNC: u8 = 0x20;
    pub const SHARED_TYPE: u8 = 0x7e;
    pub const SHARED_MODULE: u8 = 0x7f;
}
