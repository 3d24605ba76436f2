//! What every layer uses: source files and their encodings, spans, and threads.

mod encoding;
#[cfg(feature = "cli")]
pub(crate) mod files;
mod lines;
mod read;
mod sort;
mod source_map;
mod span;
mod threads;
pub(crate) mod timing;
mod words;

pub(crate) use encoding::{DecodeError, Undecodable, decode};
pub(crate) use lines::{LineIndex, Unit};
pub(crate) use read::read_file;
pub(crate) use sort::CompactSort;
pub use source_map::FileId;
pub(crate) use source_map::{MappedText, SourceMap};
pub(crate) use span::Offset;
pub use span::Span;
pub(crate) use threads::Threads;
pub use threads::without_threads;
pub(crate) use words::{clip, counted, listed, nearest};
#[cfg(feature = "cli")]
pub(crate) use {
    encoding::{Encoding, Source},
    read::read_stdin,
    threads::{join_pool, memory_limit},
    words::grouped,
};

/// The longest text accepted. Offsets are 32 bits, and the last value is kept free.
pub(crate) const MAX_TEXT_LEN: usize = u32::MAX as usize - 1;

/// The deepest nesting of parentheses and blocks accepted.
pub(crate) const MAX_NESTING: usize = 500_000;

/// How every binary module and component starts.
pub(crate) const WASM_MAGIC: &[u8] = b"\0asm";
