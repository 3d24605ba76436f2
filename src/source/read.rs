//! Reads input up to the size limit. More than that fails with [`io::ErrorKind::FileTooLarge`].

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::MAX_TEXT_LEN;

pub(crate) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_open(File::open(path)?)
}

#[cfg(feature = "cli")]
pub(crate) fn read_stdin() -> io::Result<Vec<u8>> {
    // As a `File`, input redirected from a file tells its size beforehand.
    #[cfg(unix)]
    return read_open(std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?.into());
    #[cfg(not(unix))]
    return read_stream(io::stdin().lock(), MAX_TEXT_LEN);
}

fn read_open(mut file: File) -> io::Result<Vec<u8>> {
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return read_stream(file, MAX_TEXT_LEN);
    }
    if metadata.len() > MAX_TEXT_LEN as u64 {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_stream(stream: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_is_read_up_to_the_limit_and_no_further() {
        assert_eq!(read_stream(&b"1234"[..], 4).unwrap(), b"1234");
        let endless = read_stream(io::repeat(b' '), 4).unwrap_err();
        assert_eq!(endless.kind(), io::ErrorKind::FileTooLarge);
    }
}
