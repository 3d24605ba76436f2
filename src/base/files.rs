//! The file system that settings and projects are read from. A host may supply its own, and must do
//! so in WebAssembly, which has none.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

/// Read-only access to a host's files. Not a stable interface.
pub trait FileSystem {
    /// The content of a file.
    fn read(&self, file: &Path) -> io::Result<Vec<u8>>;
    /// The paths in a folder.
    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>>;
    /// As [`Path::is_file`].
    fn is_file(&self, path: &Path) -> bool;
    /// As [`Path::is_dir`].
    fn is_dir(&self, path: &Path) -> bool;
    /// As [`Path::is_symlink`].
    fn is_symlink(&self, path: &Path) -> bool;
    /// As [`Path::canonicalize`].
    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        path.canonicalize()
    }
}

thread_local! {
    static LENT: RefCell<Option<Rc<dyn FileSystem>>> = const { RefCell::new(None) };
}

/// Calls `work`, during which this thread sees `files` in place of the system's.
pub(crate) fn with<R>(files: &Rc<dyn FileSystem>, work: impl FnOnce() -> R) -> R {
    let before = LENT.replace(Some(files.clone()));
    let result = work();
    LENT.set(before);
    result
}

pub(crate) fn current() -> Rc<dyn FileSystem> {
    LENT.with_borrow(Clone::clone).unwrap_or_else(|| Rc::new(System))
}

struct System;

impl FileSystem for System {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        super::read_file(file)
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_dir(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn is_symlink(&self, path: &Path) -> bool {
        path.is_symlink()
    }
}
