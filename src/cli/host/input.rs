//! What a command reads: files, standard input, and the files found in folders.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use ignore::{Walk, WalkBuilder};

use super::{Log, relative};
use crate::base::{read_file, read_stdin};
use crate::tools::config::{Config, identity};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Input {
    /// Standard input, standing in for a file called `name`.
    Stdin {
        name: PathBuf,
    },
    File(PathBuf),
}

impl Input {
    /// `-` is standard input.
    pub fn new(path: PathBuf) -> Input {
        if path.as_os_str() == "-" {
            Input::Stdin { name: "<stdin>".into() }
        } else {
            Input::File(path)
        }
    }

    /// The name in messages, and where the search for `wgc.toml` starts.
    pub fn path(&self) -> &Path {
        let (Input::Stdin { name: path } | Input::File(path)) = self;
        path
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.path().extension().is_some_and(|own| own == extension)
    }

    pub(super) fn read(&self) -> io::Result<Vec<u8>> {
        match self {
            Input::Stdin { .. } => read_stdin(),
            Input::File(path) => read_file(path),
        }
    }

    /// The same for all the names of one file.
    pub fn identity(&self) -> Input {
        match self {
            Input::File(path) => Input::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            stdin => stdin.clone(),
        }
    }
}

/// The inputs that `paths` name, each once. A folder stands for the files below it that have one
/// of `extensions`, in order of name.
pub fn collect_inputs(paths: &[PathBuf], extensions: &[&str], log: &mut Log) -> Vec<Input> {
    collect(paths, |folder| {
        let found = search(folder, extensions, log);
        if found.is_empty() {
            log.note(format_args!(
                "no .{} files in `{}`",
                extensions.join(" or ."),
                folder.display()
            ));
        }
        found
    })
}

/// As [`collect_inputs`], without a word about a folder that has no such file, and without the `./`
/// before the files of the working folder.
pub fn find_inputs(paths: &[PathBuf], extensions: &[&str], log: &mut Log) -> Vec<Input> {
    let short = |it: Input| Input::File(it.path().strip_prefix(".").unwrap_or(it.path()).into());
    collect(paths, |folder| search(folder, extensions, log).into_iter().map(short).collect())
}

/// The folder of the nearest `wgc.toml`, or else the working folder.
pub fn project_folder() -> PathBuf {
    let settings = Config::locate(Path::new("any.wat"));
    let folder = settings.and_then(|path| Some(relative(identity(&path).parent()?)));
    folder.filter(|it| !it.as_os_str().is_empty()).unwrap_or_else(|| ".".into())
}

fn collect(paths: &[PathBuf], mut search: impl FnMut(&Path) -> Vec<Input>) -> Vec<Input> {
    let mut inputs = Vec::new();
    for path in paths {
        match Input::new(path.clone()) {
            Input::File(folder) if folder.is_dir() => inputs.extend(search(&folder)),
            input => inputs.push(input),
        }
    }
    if inputs.len() > 1 {
        let mut seen = HashSet::new();
        inputs.retain(|input| seen.insert(input.identity()));
    }
    inputs
}

pub(super) fn is_searched_file(path: &Path, extensions: &[&str]) -> bool {
    let extension = path.extension().unwrap_or_default();
    extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)) && path.is_file()
}

/// `folder` and the entries below it, without those that are hidden or that Git would ignore.
pub(super) fn walk(folder: &Path) -> Walk {
    // A `.gitignore` counts outside a repository too, but none from above a repository's root.
    let in_repository = folder
        .canonicalize()
        .is_ok_and(|folder| folder.ancestors().any(|above| above.join(".git").exists()));
    let mut walk = WalkBuilder::new(folder);
    walk.require_git(in_repository).ignore(false).sort_by_file_name(Ord::cmp).build()
}

fn search(folder: &Path, extensions: &[&str], log: &mut Log) -> Vec<Input> {
    let mut found = Vec::new();
    for entry in walk(folder) {
        match entry {
            Ok(entry) if is_searched_file(entry.path(), extensions) => {
                found.push(Input::File(entry.into_path()))
            }
            Err(error) if error.is_io() => _ = log.fail(format_args!("cannot search {error}")),
            // Git passes over a malformed line of a `.gitignore` too.
            _ => {}
        }
    }
    found
}
