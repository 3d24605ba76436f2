//! Writes a large output while it is made, so that it is never whole in memory.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::output::is_replaceable;
use super::replace::{Durability, NewFile, Replacement};
use super::signals::HeldSignals;

/// Each write is a few system calls, so small pieces are gathered first.
const BUFFER_SIZE: usize = 256 * 1024;

/// The new content of a regular file. Dropping this leaves the file as it was.
pub struct FileStream {
    file: BufWriter<NewFile>,
    /// Dropped last, so that a signal ends the program only once the temporary file is gone.
    signals: HeldSignals,
}

impl FileStream {
    /// `None` if `path` is a device, a pipe or a descriptor.
    pub(super) fn start(path: &Path) -> io::Result<Option<FileStream>> {
        if !is_replaceable(path)? {
            return Ok(None);
        }
        let signals = HeldSignals::new();
        let file =
            BufWriter::with_capacity(BUFFER_SIZE, NewFile::create(path, Durability::Cached)?);
        Ok(Some(FileStream { file, signals }))
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.signals.is_pending() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.file.write_all(bytes)
    }

    /// Replaces the file with what was written.
    pub fn commit(self) -> io::Result<()> {
        self.file.into_inner()?.finish().and_then(Replacement::commit)
    }
}
