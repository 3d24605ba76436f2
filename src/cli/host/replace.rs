//! Replaces a file by rename: whole or not at all, with its access rights kept, and through its links.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Durability {
    /// On the disk before the rename, so that a power cut cannot empty the only copy.
    Synced,
    /// For output that can be made again.
    Cached,
}

/// A file's new content, written beside it. Dropping this leaves the file as it was.
pub(super) struct Replacement {
    new: TempPath,
    target: PathBuf,
}

impl Replacement {
    pub fn new(path: &Path, bytes: &[u8], durability: Durability) -> io::Result<Replacement> {
        let mut new = NewFile::create(path, durability)?;
        new.write_all(bytes)?;
        new.finish()
    }

    pub fn commit(self) -> io::Result<()> {
        self.new.persist(self.target)?;
        Ok(())
    }
}

/// A [`Replacement`] that is still being written.
pub(super) struct NewFile {
    new: NamedTempFile,
    old: Option<File>,
    target: PathBuf,
    durability: Durability,
    len: u64,
}

impl NewFile {
    pub fn create(path: &Path, durability: Durability) -> io::Result<NewFile> {
        let target = follow_links(path)?;
        // A rename needs only a writable folder. Opening the file checks its own permissions too.
        let old = match OpenOptions::new().write(true).open(&target) {
            Ok(file) => Some(file),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let new = create_in(folder_of(&target), old.is_some())?;
        Ok(NewFile { new, old, target, durability, len: 0 })
    }

    pub fn finish(self) -> io::Result<Replacement> {
        let NewFile { new, old, target, durability, .. } = self;
        if let Some(old) = old {
            copy_access(&old, new.as_file())?;
        }
        if durability == Durability::Synced {
            new.as_file().sync_all()?;
        }
        Ok(Replacement { new: new.into_temp_path(), target })
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Unless a file's blocks are allocated first, ext4 starts writing it out within the rename.
        #[cfg(target_os = "linux")]
        if self.durability == Durability::Cached {
            let keep_size = rustix::fs::FallocateFlags::KEEP_SIZE;
            _ = rustix::fs::fallocate(self.new.as_file(), keep_size, self.len, bytes.len() as u64);
        }
        self.new.as_file_mut().write(bytes).inspect(|&count| self.len += count as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A file that is removed unless it is renamed. If it is to inherit a mode it is private until
/// then; otherwise it has the mode of any new file.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create_in(folder: &Path, private: bool) -> io::Result<NamedTempFile> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
    tempfile::Builder::new()
        .prefix(".wgc-")
        .suffix(".tmp")
        .make_in(folder, |path| options.open(path))
}

/// Gives `new` the owner, the extended attributes and the mode of `old`.
fn copy_access(old: &File, new: &File) -> io::Result<()> {
    let metadata = old.metadata()?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may set the owner, but any member of the group may set that.
        _ = fchown(new, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(new, None, Some(metadata.gid())));
    }
    #[cfg(target_os = "linux")]
    super::attributes::copy(old, new)?;
    // Some file systems have one mode for all files, and refuse to set even that.
    if new.metadata()?.permissions() == metadata.permissions() {
        return Ok(());
    }
    new.set_permissions(metadata.permissions())
}

/// The path at the end of a chain of links, where there need not be a file yet.
pub(super) fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        match fs::read_link(&path) {
            Ok(target) if !is_descriptor(&path) => path = folder_of(&path).join(target),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether `path` names an open descriptor, as `/dev/fd/3` does.
pub(super) fn is_descriptor(path: &Path) -> bool {
    let folder = folder_of(path);
    folder.ends_with("fd") && (folder.starts_with("/dev") || folder.starts_with("/proc"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
