//! Where a command's product goes: standard output, a device or pipe, or a regular file.

use std::fs::{self, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::replace::{Durability, follow_links, is_descriptor, replace};
use crate::diagnostics::render::escape_lines;

pub(super) const NOT_TO_A_TERMINAL: &str =
    "binary output would garble the terminal: redirect it, or name a file with `-o`";

pub enum Output {
    Stdout,
    File(PathBuf),
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Text,
    Binary,
}

impl Output {
    /// `-` is standard output. So is `/dev/stdout`, which cannot be opened when it is a socket.
    pub fn new(path: PathBuf) -> Output {
        let is_stdout = path.as_os_str() == "-" || path == Path::new("/dev/stdout");
        if is_stdout { Output::Stdout } else { Output::File(path) }
    }
}

/// Replaces a regular file whole. Anything else is written directly, since a rename would put a
/// file in its place.
pub(super) fn write(path: &Path, bytes: &[u8], content: Content) -> io::Result<()> {
    let is_special = fs::metadata(path).is_ok_and(|metadata| !metadata.is_file());
    if !is_special && !is_descriptor(&follow_links(path)?) {
        return replace(path, bytes, Durability::Cached);
    }
    // Whoever opened a descriptor has already chosen whether to empty its file.
    let mut stream = OpenOptions::new().append(true).open(path)?;
    match (stream.is_terminal(), content) {
        (false, _) => stream.write_all(bytes),
        (true, Content::Binary) => Err(io::Error::other(NOT_TO_A_TERMINAL)),
        (true, Content::Text) => {
            stream.write_all(escape_lines(&String::from_utf8_lossy(bytes)).as_bytes())
        }
    }
}
