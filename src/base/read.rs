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
    #[cfg(unix)]
    if let Some(start) = read_in_parallel(&mut file, metadata.len() as usize) {
        bytes = start;
    }
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The first `size` bytes of a large file, if its position is at the start. Reading is mostly page
/// faults on fresh memory, which several threads can take at once.
#[cfg(unix)]
fn read_in_parallel(file: &mut File, size: usize) -> Option<Vec<u8>> {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;

    use super::Threads;

    const CHUNK: usize = 2 << 20;
    if size < 2 * CHUNK || file.stream_position().ok()? != 0 || Threads::available() == Threads::One
    {
        return None;
    }
    let mut bytes = vec![0; size];
    let read = |(number, chunk)| file.read_exact_at(chunk, (number * CHUNK) as u64);
    let results = Threads::Many.map(bytes.chunks_mut(CHUNK).enumerate(), read);
    results.into_iter().collect::<io::Result<()>>().ok()?;
    file.seek(SeekFrom::Start(size as u64)).ok()?;
    Some(bytes)
}

fn read_stream(stream: impl Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

#[cfg(test)]
mod tests {
    use std::io;

    use super::{read_open, read_stream};

    #[test]
    fn a_large_file_is_read_whole_from_its_current_position() {
        use std::io::{Seek, SeekFrom, Write};

        let content: Vec<u8> = (0..1_300_001u32).flat_map(u32::to_le_bytes).collect();
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&content).unwrap();
        for start in [0, 5] {
            file.seek(SeekFrom::Start(start as u64)).unwrap();
            assert!(read_open(file.try_clone().unwrap()).unwrap() == content[start..]);
        }
    }

    #[test]
    fn a_stream_is_read_up_to_the_limit_and_no_further() {
        assert_eq!(read_stream(&b"1234"[..], 4).unwrap(), b"1234");
        let endless = read_stream(io::repeat(b' '), 4).unwrap_err();
        assert_eq!(endless.kind(), io::ErrorKind::FileTooLarge);
    }
}
