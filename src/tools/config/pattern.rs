//! Finds the files that a pattern such as `src/**/*.wat` matches.
//!
//! A match that cannot be examined is an error, since skipping it would build a module that lacks a
//! part.

use std::collections::BTreeSet;
use std::io;
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use super::glob::PathStep;
use crate::base::files;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathKind {
    File,
    Folder,
    /// Nothing, or something like a socket.
    Other,
}

/// Paths are looked for from this folder, and messages show them relative to it.
#[derive(Clone, Copy)]
pub(super) struct FileSearch<'a>(pub &'a Path);

impl FileSearch<'_> {
    /// The files that any of the alternatives matches, in order of name.
    pub fn matches(self, alternatives: &[Vec<PathStep>]) -> Result<BTreeSet<PathBuf>, String> {
        let mut files = BTreeSet::new();
        for steps in alternatives {
            for path in self.paths(steps)? {
                if self.kind(&path)? == PathKind::File {
                    files.insert(path);
                }
            }
        }
        Ok(files)
    }

    /// What is at `path`. A link to nothing is an error, and so is a folder that cannot be searched.
    pub fn kind(self, path: &Path) -> Result<PathKind, String> {
        let files = files::current();
        if files.is_file(path) {
            return Ok(PathKind::File);
        }
        if files.is_dir(path) {
            return Ok(PathKind::Folder);
        }
        match files.real_path(path) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                Err(format!("cannot reach `{}`: {error}", self.shown(path)))
            }
            Err(_) if files.is_symlink(path) => {
                Err(format!("`{}` is a link to a file that does not exist", self.shown(path)))
            }
            _ => Ok(PathKind::Other),
        }
    }

    /// The paths that the steps lead to. Those that end in a plain name need not exist.
    fn paths(self, steps: &[PathStep]) -> Result<Vec<PathBuf>, String> {
        let (mut found, steps) = match steps {
            // `/a` and `C:/a` start from a root, which is the first name with its separator.
            [PathStep::Name(first), rest @ ..] if !rest.is_empty() => {
                let first = format!("{first}{MAIN_SEPARATOR_STR}");
                (vec![self.0.join(first).components().collect()], rest)
            }
            _ => (vec![self.0.to_owned()], steps),
        };
        for step in steps {
            let mut next = BTreeSet::new();
            while let Some(folder) = found.pop() {
                if self.kind(&folder)? != PathKind::Folder {
                    continue;
                }
                match step {
                    PathStep::Name(name) => _ = next.insert(folder.join(name)),
                    PathStep::Wildcard(wildcard) => {
                        next.extend(self.entries(&folder, |name| wildcard.matches(name))?);
                    }
                    // As in a shell, `**` enters no hidden folder and follows no link.
                    PathStep::Folders if !next.contains(&folder) => {
                        let entries = self.entries(&folder, |name| !name.starts_with('.'))?;
                        found.extend(
                            entries.into_iter().filter(|it| !files::current().is_symlink(it)),
                        );
                        next.insert(folder);
                    }
                    PathStep::Folders => {}
                }
            }
            found = Vec::from_iter(next);
        }
        Ok(found)
    }

    fn entries(
        self,
        folder: &Path,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<Vec<PathBuf>, String> {
        let entries = files::current().list(folder);
        let mut entries =
            entries.map_err(|error| format!("cannot search `{}`: {error}", self.shown(folder)))?;
        entries.retain(|path| path.file_name().is_some_and(|it| is_wanted(&it.to_string_lossy())));
        Ok(entries)
    }

    pub fn shown(self, path: &Path) -> String {
        let relative = path.strip_prefix(self.0).ok().filter(|it| !it.as_os_str().is_empty());
        relative.unwrap_or(path).display().to_string()
    }
}
