//! Where a command's product goes: standard output, a device or pipe, or a regular file.

use std::fs::{self, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{self, Component, Path, PathBuf, Prefix};

use super::replace::{Durability, Replacement, follow_links, is_descriptor};
use crate::diagnostics::render::escape_lines;

pub(super) const NOT_TO_A_TERMINAL: &str =
    "binary output would garble the terminal: redirect it, or name a file with `-o`";

pub enum Output {
    Stdout,
    File(PathBuf),
}

#[derive(Clone, Copy)]
pub(super) enum OutputKind {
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

/// Prepares to replace a regular file whole. Anything else is written at once and directly, since a
/// rename would put a file in its place.
pub(super) fn stage(
    path: &Path,
    bytes: &[u8],
    content: OutputKind,
) -> io::Result<Option<Replacement>> {
    if is_replaceable(path)? {
        return Replacement::new(path, bytes, Durability::Cached).map(Some);
    }
    // Whoever opened a descriptor has already chosen whether to empty its file.
    let mut stream = OpenOptions::new().write(true).append(cfg!(unix)).open(path)?;
    match (stream.is_terminal(), content) {
        (false, _) => stream.write_all(bytes)?,
        (true, OutputKind::Binary) => return Err(io::Error::other(NOT_TO_A_TERMINAL)),
        (true, OutputKind::Text) => {
            stream.write_all(escape_lines(&String::from_utf8_lossy(bytes)).as_bytes())?
        }
    }
    Ok(None)
}

/// Whether `path` is a regular file, or does not exist yet.
pub(super) fn is_replaceable(path: &Path) -> io::Result<bool> {
    let is_special = is_windows_device(path) || fs::metadata(path).is_ok_and(|it| !it.is_file());
    Ok(!is_special && !is_descriptor(&follow_links(path)?))
}

/// Windows has no metadata for `NUL`, `CON` or a named pipe, but makes `\\.\NUL` of such a path.
fn is_windows_device(path: &Path) -> bool {
    let Ok(path) = path::absolute(path) else { return false };
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    // `\\.\C:\a.wasm` is an ordinary file.
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}
