//! Finds the files that a command reads, and the paths at which a new one could appear.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{self, Path, PathBuf};
use std::rc::Rc;

use crate::base::files::{self, FileSystem};
use crate::cli::host::input::{is_searched_file, project_folder, walk};
use crate::cli::host::{Flags, WatchScope};
use crate::tools::config::{Config, Layout, identity};
use crate::tools::script::Script;

/// The state of a command's inputs at one time. All paths are absolute.
#[derive(Default)]
pub(super) struct Survey {
    /// A hash of each input's content and time of change, or of why it cannot be read.
    inputs: BTreeMap<PathBuf, u64>,
    /// The error of each `wgc.toml` whose modules cannot be found.
    errors: BTreeMap<PathBuf, String>,
    /// The paths that were looked at, whether or not they exist, and the folders above them.
    examined: BTreeSet<PathBuf>,
    /// The folders in which any new entry may be an input.
    listed: BTreeSet<PathBuf>,
}

impl Survey {
    /// `paths` are a command's files and folders. Without any, it reads the nearest project.
    pub fn take(paths: &[PathBuf], scope: &WatchScope, flags: &Flags) -> Survey {
        let recorder = Rc::new(Recorder { system: files::current(), survey: RefCell::default() });
        let as_files: Rc<dyn FileSystem> = recorder.clone();
        files::with(&as_files, || recorder.find_inputs(paths, scope, flags));
        recorder.survey.take()
    }

    /// An input that is new, gone or different since `before`.
    pub fn first_change<'a>(&'a self, before: &'a Survey) -> Option<&'a PathBuf> {
        first_difference(&self.inputs, &before.inputs)
            .or_else(|| first_difference(&self.errors, &before.errors))
    }

    /// Whether an event at `path` may change the survey.
    pub fn depends_on(&self, path: &Path) -> bool {
        self.examined.contains(path) || path.parent().is_some_and(|it| self.listed.contains(it))
    }

    /// The folders that hold what was examined. A watch on a file would end when an editor replaces
    /// the file, but only Linux and Windows report a write to a file as an event of its folder.
    pub fn paths_to_watch(&self) -> BTreeSet<PathBuf> {
        let needs_files = cfg!(not(any(target_os = "linux", target_os = "android", windows)));
        let parents = self.examined.iter().filter_map(|path| path.parent());
        let files = self.inputs.keys().filter(|_| needs_files);
        let all = parents.chain(self.listed.iter().chain(files).map(PathBuf::as_path));
        let all = BTreeSet::from_iter(all);
        all.into_iter().filter(|path| path.exists()).map(identity).collect()
    }

    /// Records `path`, and its target if it is a link. Events name a path by its real folder.
    fn examine(&mut self, path: &Path) {
        let Ok(path) = path::absolute(path) else { return };
        for path in path.ancestors() {
            if !self.examined.insert(path.to_owned()) {
                break;
            }
            let in_real_folder =
                || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
            let target = || Some(path.parent()?.join(path.read_link().ok()?));
            for other in [in_real_folder(), path.canonicalize().ok()].into_iter().flatten() {
                self.examined.insert(other);
            }
            // The target of a dangling link may be created later.
            self.examined.extend(target());
        }
    }
}

fn first_difference<'a, T: PartialEq>(
    one: &'a BTreeMap<PathBuf, T>,
    other: &'a BTreeMap<PathBuf, T>,
) -> Option<&'a PathBuf> {
    let only_in = |map: &'a BTreeMap<PathBuf, T>, other: &BTreeMap<PathBuf, T>| {
        map.iter().find(|&(path, value)| other.get(path) != Some(value)).map(|(path, _)| path)
    };
    only_in(one, other).or_else(|| only_in(other, one))
}

/// A file system that adds to a survey whatever is asked of it.
struct Recorder {
    system: Rc<dyn FileSystem>,
    survey: RefCell<Survey>,
}

impl Recorder {
    fn find_inputs(&self, paths: &[PathBuf], scope: &WatchScope, flags: &Flags) {
        if paths.is_empty() {
            let layout = Config::locate(Path::new("any.wat")).map(|it| self.layout(&it, flags));
            layout.inspect(|layout| self.read_parts(layout));
        }
        let mut by_settings: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        let (paths, extensions) = match scope {
            WatchScope::Modules => (paths.to_vec(), &["wat"][..]),
            WatchScope::Tests { with } => {
                let default = Vec::from_iter(paths.is_empty().then(project_folder));
                ([paths, with, &default].concat(), &["wat", "wast"][..])
            }
        };
        for file in paths.iter().flat_map(|path| self.files_at(path, extensions)) {
            let bytes = self.read(&file).unwrap_or_default();
            if file.extension().is_some_and(|it| it == "wast") {
                let text = String::from_utf8_lossy(&bytes);
                Script::with_inputs(&file, &text).files().for_each(|(path, _)| _ = self.read(path));
            }
            if let Some(settings) = Config::locate(&file) {
                by_settings.entry(settings).or_default().push(file);
            }
        }
        for (settings, files) in by_settings {
            let layout = self.layout(&settings, flags);
            let is_part = |file: &PathBuf| !layout.modules_of(file).is_empty();
            if matches!(scope, WatchScope::Tests { .. }) || files.iter().any(is_part) {
                self.read_parts(&layout);
            }
        }
    }

    /// `path` itself, or the files with one of `extensions` below it if it is a folder.
    fn files_at(&self, path: &Path, extensions: &[&str]) -> Vec<PathBuf> {
        if !self.is_dir(path) {
            return vec![path.to_owned()];
        }
        let mut files = Vec::new();
        for entry in walk(path).flatten() {
            if entry.path().is_dir() {
                _ = self.list(entry.path());
            } else if is_searched_file(entry.path(), extensions) {
                files.push(entry.into_path());
            }
        }
        files
    }

    /// The modules of the `wgc.toml` at `path`, or none if it has an error.
    fn layout(&self, path: &Path, flags: &Flags) -> Layout {
        let layout = Config::load(path).and_then(|config| flags.apply(config).layout());
        layout.unwrap_or_else(|error| {
            self.survey.borrow_mut().errors.insert(path.to_owned(), error.to_string());
            Layout::default()
        })
    }

    fn read_parts(&self, layout: &Layout) {
        let parts = BTreeSet::from_iter(layout.modules.iter().flat_map(|module| &module.parts));
        parts.into_iter().for_each(|part| _ = self.read(part));
    }

    fn examined<'p>(&self, path: &'p Path) -> &'p Path {
        self.survey.borrow_mut().examine(path);
        path
    }
}

impl FileSystem for Recorder {
    fn read(&self, file: &Path) -> io::Result<Vec<u8>> {
        // Reading a pipe would take its content away from the command.
        let content = match self.is_file(file) {
            true => self.system.read(file),
            false => Err(io::ErrorKind::NotFound.into()),
        };
        let mut hasher = DefaultHasher::new();
        content.as_ref().map_err(io::Error::kind).hash(&mut hasher);
        file.metadata().and_then(|it| it.modified()).ok().hash(&mut hasher);
        self.survey.borrow_mut().inputs.insert(path::absolute(file)?, hasher.finish());
        content
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<PathBuf>> {
        let real = self.examined(folder).canonicalize();
        self.survey.borrow_mut().listed.extend(real);
        self.system.list(folder)
    }

    fn is_file(&self, path: &Path) -> bool {
        self.system.is_file(self.examined(path))
    }

    fn is_dir(&self, path: &Path) -> bool {
        self.system.is_dir(self.examined(path))
    }

    fn is_symlink(&self, path: &Path) -> bool {
        self.system.is_symlink(path)
    }
}
