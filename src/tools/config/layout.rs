//! Which files make which modules, and where their binaries go.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use foldhash::{HashMap, HashSet};

use super::module::{ModuleTable, Setting};
use super::pattern::{FileSearch, PathKind};
use super::{Config, glob, in_real_folder};
use crate::base::{Span, clip, files};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::ModuleSettings;
use crate::tools::format::Part;

/// As many links as Linux follows in one path.
const MAX_LINKS: usize = 40;

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct ModuleFiles {
    pub name: String,
    /// Whether a `name` key gives the name. Otherwise it is the stem of the file.
    pub is_named: bool,
    /// Never empty.
    pub parts: Vec<PathBuf>,
    /// `None` for a binary that stays where it is.
    pub output: Option<PathBuf>,
    /// Whether the output is linked with the modules of the project that it imports from.
    pub link: bool,
    pub settings: ModuleSettings,
}

/// The modules of a `wgc.toml`, or of a command line.
#[derive(Default)]
pub(crate) struct Layout {
    pub modules: Vec<ModuleFiles>,
    /// For each file's [`identity`], the modules that have it, and its position among their parts.
    places: HashMap<PathBuf, Vec<(usize, usize)>>,
    /// The [`identity`] of each part's path, as it was when the layout was made.
    identities: HashMap<PathBuf, PathBuf>,
}

impl Layout {
    pub fn new(modules: Vec<ModuleFiles>) -> Layout {
        let mut places: HashMap<_, Vec<_>> = HashMap::default();
        let mut identities = HashMap::default();
        for (number, module) in modules.iter().enumerate() {
            for (position, part) in module.parts.iter().enumerate() {
                let real = identities.entry(part.clone()).or_insert_with(|| identity(part));
                places.entry(real.clone()).or_default().push((number, position));
            }
        }
        Layout { modules, places, identities }
    }

    /// The [`identity`] of `file`. A listed path is not looked up again, since that takes a system
    /// call for each folder above it.
    pub fn identity(&self, file: &Path) -> PathBuf {
        self.identities.get(file).cloned().unwrap_or_else(|| identity(file))
    }

    /// The positions in [`Layout::modules`] of those that have `file` as a part.
    pub fn modules_of(&self, file: &Path) -> Vec<usize> {
        self.places_of(file).iter().map(|&(module, _)| module).collect()
    }

    /// The [`identity`] of each file that a module lists, in no order.
    #[cfg(feature = "lsp")]
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.places.keys().map(PathBuf::as_path)
    }

    /// Whether `file` is the first or the last of several parts.
    pub fn part(&self, file: &Path) -> Part {
        let part = |&(module, position): &(usize, usize)| match self.modules[module].parts.len() {
            1 => None,
            _ if position == 0 => Some(Part::Opening),
            count => (position + 1 == count).then_some(Part::Closing),
        };
        self.places_of(file).iter().find_map(part).unwrap_or(Part::Whole)
    }

    fn places_of(&self, file: &Path) -> &[(usize, usize)] {
        self.places.get(&self.identity(file)).map_or(&[], Vec::as_slice)
    }

    /// Finds the files of `tables`, which the `wgc.toml` at `path` holds.
    pub(super) fn find(
        tables: &[ModuleTable],
        path: &Path,
        config: &Config,
    ) -> Result<Layout, Vec<Diagnostic>> {
        let folder = path.parent().unwrap_or(path);
        let (mut modules, mut settings, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for table in tables {
            let files = files(&table.files, folder, &mut errors);
            let output = table.output.as_ref().map(|output| folder.join(&output.text));
            let first = modules.len();
            let mut add = |module, span| {
                modules.push(ModuleFiles { link: table.link, ..module });
                settings.push([span, table.output.as_ref().map_or(span, |output| output.span)]);
            };
            match &table.name {
                None => files.into_iter().for_each(|(file, span)| {
                    add(ModuleFiles::alone(file, output.as_deref()), span)
                }),
                Some(Setting { span, text }) => {
                    let parts = Vec::from_iter(files.into_iter().map(|(file, _)| file));
                    let default = folder.join(format!("{text}.wasm"));
                    // As with `each`, a binary that is in its place already has no output.
                    let stays = !table.link && matches!(&parts[..], [only] if *only == default);
                    let output = output.or((!stays).then_some(default));
                    let module = ModuleFiles::new(text.clone(), parts, output);
                    add(ModuleFiles { is_named: true, ..module }, *span);
                }
            }
            let added = &mut modules[first..];
            let names = Vec::from_iter(added.iter().map(|module| &*module.name));
            let of_modules = table.settings(&names, config, &mut errors);
            added.iter_mut().zip(of_modules).for_each(|(module, own)| module.settings = own);
        }
        let layout = Layout::new(modules);
        layout.check(&settings, path, &mut errors);
        crate::diagnostics::sort(&mut errors);
        if errors.is_empty() { Ok(layout) } else { Err(errors) }
    }

    /// Reports names and outputs that collide. `settings` has each module's two places in the
    /// `wgc.toml` at `own`: where its name comes from, and where its output does.
    fn check(&self, settings: &[[Span; 2]], own: &Path, errors: &mut Vec<Diagnostic>) {
        let shown = |path: &Path| FileSearch(own.parent().unwrap_or(own)).shown(path);
        let (mut names, mut outputs) = (HashMap::default(), HashMap::default());
        let files = |number: usize| {
            self.modules[number]
                .parts
                .first()
                .map_or(String::new(), |first| format!("the module of `{}`", shown(first)))
        };
        for (number, (module, &[name_at, output_at])) in
            self.modules.iter().zip(settings).enumerate()
        {
            let twice = |message: String, first: usize, which: usize| {
                invalid(settings[number][which], message)
                    .here(files(number))
                    .label(settings[first][which], files(first))
            };
            if let Some(first) = names.insert(&module.name, number) {
                errors.push(twice(
                    format!("two modules have the name `{}`", clip(&module.name)),
                    first,
                    0,
                ));
                continue;
            }
            let Some(output) = &module.output else { continue };
            let (target, output) = (identity(output), shown(output));
            if self.places.contains_key(&target) || target == identity(own) {
                let error = invalid(
                    output_at,
                    format!("the output `{output}` is an input, and would be overwritten"),
                );
                errors.push(error.notes_from(
                    (name_at == output_at).then(|| "name another place with `output`".into()),
                ));
            } else if files::current().is_dir(&target) {
                errors.push(invalid(
                    output_at,
                    format!("the output `{output}` is a folder, where a file is needed"),
                ));
            } else if let Some(first) = outputs.insert(target, number) {
                errors.push(twice(format!("two modules have the output `{output}`"), first, 1));
            }
        }
    }
}

impl ModuleFiles {
    fn new(name: String, parts: Vec<PathBuf>, output: Option<PathBuf>) -> ModuleFiles {
        let settings = ModuleSettings::default();
        ModuleFiles { name, is_named: false, parts, output, link: false, settings }
    }

    /// The module of one file. Its output goes into `folder`, or else beside the file.
    pub fn alone(file: PathBuf, folder: Option<&Path>) -> ModuleFiles {
        let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let beside = file.with_extension("wasm");
        let output = match folder.zip(beside.file_name()) {
            Some((folder, name)) => Some(folder.join(name)),
            None => (beside != file).then_some(beside),
        };
        ModuleFiles::new(name, vec![file], output)
    }
}

/// The files that `settings` name, each once, with the place of the setting that brought it in. A
/// pattern skips a file that is listed by its full name, even later in the list.
fn files(
    settings: &[Setting],
    folder: &Path,
    errors: &mut Vec<Diagnostic>,
) -> Vec<(PathBuf, Span)> {
    let is_plain =
        |text: &str| !glob::is_pattern(text) || files::current().is_file(&folder.join(text));
    let plain = settings.iter().filter(|setting| is_plain(&setting.text));
    let mut taken: HashSet<PathBuf> =
        plain.map(|setting| identity(&folder.join(&setting.text))).collect();
    let (mut files, mut named) = (Vec::new(), HashMap::default());
    for &Setting { span, ref text } in settings {
        let (path, shown) = (folder.join(text), clip(text));
        if !is_plain(text) {
            match matches(folder, text) {
                Ok(found) => {
                    let new = found.into_iter().filter(|file| taken.insert(identity(file)));
                    files.extend(new.map(|file| (file, span)));
                }
                Err(message) => errors.push(invalid(span, message)),
            }
            continue;
        }
        match FileSearch(folder).kind(&path) {
            Err(message) => errors.push(invalid(span, message)),
            Ok(PathKind::Folder) => {
                let advice =
                    format!("for the files in it, write \"{}/*.wat\"", shown.trim_end_matches('/'));
                errors.push(invalid(span, format!("`{shown}` is a folder")).note(advice));
            }
            Ok(PathKind::Other) => errors.push(
                invalid(span, format!("there is no file `{shown}`"))
                    .note("a path starts from the folder of `wgc.toml`"),
            ),
            Ok(PathKind::File) => match named.insert(identity(&path), span) {
                Some(first) => errors.push(
                    invalid(span, format!("the file `{shown}` is listed twice"))
                        .label(first, "first listed here"),
                ),
                None => files.push((path, span)),
            },
        }
    }
    files
}

/// The files that a pattern matches, of which there is at least one, or the message of its error.
fn matches(folder: &Path, pattern: &str) -> Result<BTreeSet<PathBuf>, String> {
    let shown = clip(pattern);
    let alternatives =
        glob::parse(pattern).map_err(|problem| format!("bad pattern `{shown}`: {problem}"))?;
    match FileSearch(folder).matches(&alternatives) {
        Ok(found) if found.is_empty() => Err(format!("the pattern `{shown}` matches no file")),
        Ok(found) => Ok(found),
        Err(problem) => Err(format!("the pattern `{shown}` may miss a file: {problem}")),
    }
}

fn invalid(span: Span, message: String) -> Diagnostic {
    Diagnostic::new(Code::Config, span, message)
}

/// A path that is the same for all the names of one file. The file need not exist: a link to an
/// output that is not built yet has the identity of that output.
pub(crate) fn identity(file: &Path) -> PathBuf {
    let files = files::current();
    files.real_path(file).unwrap_or_else(|_| {
        let (mut resolved, mut rest, mut links) = (PathBuf::new(), in_real_folder(file), 0);
        loop {
            let mut components = rest.components();
            match components.next() {
                None => return files.real_path(&resolved).unwrap_or(resolved),
                Some(Component::CurDir) => {}
                Some(Component::ParentDir) => _ = resolved.pop(),
                Some(component) => resolved.push(component),
            }
            rest = match resolved.read_link() {
                Ok(target) if links < MAX_LINKS => {
                    links += 1;
                    resolved.pop();
                    target.join(components)
                }
                _ => components.as_path().to_owned(),
            };
        }
    })
}
