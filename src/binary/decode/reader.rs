//! Numbers, indices and lists, within one section or body.

use wasmparser::BinaryReader;

use super::Settings;
use super::code::{Opcodes, Scratch};
use super::error::{Malformed, Problem, Result};
use crate::ast::{Idx, Ref};
use crate::base::{Offset, Span};

/// The most list entries to allocate in advance, whatever count the binary claims.
pub(super) const MAX_RESERVED: usize = 4096;

pub(super) struct Reader<'a> {
    pub bytes: BinaryReader<'a>,
    /// All the bytes of `bytes`, including those already read.
    pub whole: &'a [u8],
    pub settings: Settings,
    pub opcodes: &'static Opcodes,
    /// Whether a memory access may have the flags for an ordering or an array.
    pub has_access_flags: bool,
    /// A body may name a data segment only after a data count section.
    pub may_name_data: bool,
    /// Where the latest instruction starts, or else the bytes.
    pub last_instr: Offset,
    pub scratch: Scratch,
}

impl<'a> Reader<'a> {
    pub fn new(binary: &'a [u8], span: Span, settings: Settings) -> Reader<'a> {
        Reader {
            bytes: BinaryReader::new(&binary[span.range()], span.start.into()),
            whole: &binary[span.range()],
            settings,
            opcodes: Opcodes::of(settings.encoding),
            has_access_flags: true,
            may_name_data: true,
            last_instr: span.start,
            scratch: Scratch::default(),
        }
    }

    #[inline]
    pub fn at(&self) -> Offset {
        self.bytes.original_position() as Offset
    }

    pub fn span_from(&self, start: Offset) -> Span {
        Span::new(start, self.at())
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.bytes.read_u8()?)
    }

    #[inline]
    pub fn peek(&self) -> Result<u8> {
        match self.upcoming() {
            Some(byte) => Ok(byte),
            None => Ok(self.bytes.clone().read_u8()?),
        }
    }

    #[inline]
    pub fn upcoming(&self) -> Option<u8> {
        self.whole.get(self.bytes.current_position()).copied()
    }

    /// Reads the next byte if it is this one.
    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        self.upcoming() == Some(byte) && self.byte().is_ok()
    }

    /// Reads a one-byte code that must be at most `max`. `what` describes it in the error.
    pub fn code(&mut self, max: u8, what: &'static str) -> Result<u8> {
        let (at, code) = (self.at(), self.byte()?);
        if code <= max { Ok(code) } else { Err(unknown(at, what, code)) }
    }

    #[inline]
    pub fn number(&mut self) -> Result<u32> {
        Ok(self.bytes.read_var_u32()?)
    }

    pub fn index<I: Idx>(&mut self) -> Result<Ref<I>> {
        Ok(Ref { at: self.at(), value: Some(I::new(self.number()?)) })
    }

    /// Reads the length of a list. It may not exceed the bytes left, because every entry takes at
    /// least one.
    pub fn count(&mut self) -> Result<u32> {
        let (at, count) = (self.at(), self.number()?);
        match self.bytes.bytes_remaining() {
            left if count as usize > left => {
                Err(Malformed::new(at, Problem::CountTooLarge { count, left }))
            }
            _ => Ok(count),
        }
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Box<[T]>> {
        let count = self.count()?;
        let mut entries = Vec::with_capacity(MAX_RESERVED.min(count as usize));
        for _ in 0..count {
            entries.push(read(self)?);
        }
        Ok(entries.into())
    }

    /// Reads a size and skips that many bytes, returning their span. If fewer are left, returns the
    /// span of those together with an error.
    pub fn sized(&mut self) -> Result<(Span, Result<()>)> {
        let (at, size) = (self.at(), self.number()?);
        let (start, left) = (self.at(), self.bytes.bytes_remaining());
        self.bytes.read_bytes(left.min(size as usize))?;
        let too_large = || Err(Malformed::new(at, Problem::SizeTooLarge { size, left }));
        Ok((self.span_from(start), if size as usize > left { too_large() } else { Ok(()) }))
    }

    pub fn finish(&self) -> Result<()> {
        match self.bytes.bytes_remaining() {
            0 => Ok(()),
            left => Err(Malformed::new(self.at(), Problem::TrailingBytes(left))),
        }
    }
}

#[cold]
pub(super) fn unknown(at: Offset, what: &'static str, code: impl Into<u32>) -> Box<Malformed> {
    Malformed::new(at, Problem::UnknownCode { what, code: code.into() })
}
