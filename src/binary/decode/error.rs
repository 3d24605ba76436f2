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

/// The part of a binary that holds a fault.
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
    /// A bad integer or string, or too few bytes, in `wasmparser`'s words.
    Unreadable(String),
    NoMagic,
    Version(u32),
    /// The code of no section, type, mode or the like.
    UnknownCode {
        what: &'static str,
        code: u32,
    },
    UnknownOpcode {
        prefix: Option<u8>,
        code: u32,
    },
    /// It is repeated, or belongs before the other.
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
    /// An `else`, `catch`, `catch_all` or `delegate` where its block is not open.
    Misplaced(Op),
    /// More locals in all than a binary of this size is allowed.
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
