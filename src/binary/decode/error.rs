//! Why a binary is malformed, as data.

use crate::ast::{FuncIdx, Section};
use crate::base::Offset;
use crate::language::Op;

pub(super) type Result<T> = std::result::Result<T, Box<Malformed>>;

#[derive(Clone, Debug)]
pub(crate) struct Malformed {
    pub offset: Offset,
    pub region: Region,
    pub problem: Problem,
}

/// The part of a binary that contains an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Region {
    /// The header, or the ids and sizes of sections.
    Module,
    Section(Section),
    CustomSection,
    Func(FuncIdx),
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    /// A bad integer or string, or too few bytes. Holds `wasmparser`'s message.
    Unreadable(String),
    NoMagic,
    Version(u32),
    /// An unknown code for a section, type, segment mode or similar.
    UnknownCode {
        what: &'static str,
        code: u32,
    },
    UnknownOpcode {
        prefix: Option<u8>,
        code: u32,
    },
    /// `section` is repeated, or must come before `after`.
    SectionOrder {
        section: Section,
        after: Section,
    },
    SizeTooLarge {
        size: u32,
        left: usize,
    },
    CountTooLarge {
        count: u32,
        left: usize,
    },
    TrailingBytes(usize),
    BodyCount {
        declared: usize,
        found: usize,
    },
    DataCount {
        declared: u32,
        found: usize,
    },
    NoDataCount(Op),
    /// An `else`, `catch`, `catch_all` or `delegate` that does not belong to the innermost block.
    Misplaced(Op),
    /// The functions have more locals in total than `limit`, which depends on the binary's size.
    TooManyLocals {
        limit: usize,
    },
}

impl Malformed {
    #[cold]
    pub(super) fn new(offset: Offset, problem: Problem) -> Box<Malformed> {
        Box::new(Malformed { offset, region: Region::Module, problem })
    }

    /// Sets the region, unless a narrower one is set already.
    pub(super) fn within(mut self: Box<Self>, region: Region) -> Box<Malformed> {
        if self.region == Region::Module {
            self.region = region;
        }
        self
    }
}

impl From<wasmparser::Error> for Box<Malformed> {
    #[cold]
    fn from(error: wasmparser::Error) -> Box<Malformed> {
        Malformed::new(error.offset() as Offset, Problem::Unreadable(error.message().to_owned()))
    }
}
