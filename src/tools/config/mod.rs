//! `wgc.toml`: the settings that the command line and the language server share.

mod file;
mod glob;
mod layout;
pub(crate) mod load;
mod module;
mod pattern;

use std::iter;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::Gitignore;
pub(crate) use layout::{Layout, ModuleFiles, identity};
use module::ModuleTable;

pub(crate) use super::levels::{Level, Lints, Selector};
use crate::base::{decode, files};
use crate::diagnostics::Error;
use crate::driver::{ModuleSettings, Options, Project};
use crate::language::{Features, hosts};
use crate::syntax::conditional::{Value, Variables};
use crate::tools::format::{FormatOptions, Indent};

const FILE_NAME: &str = "wgc.toml";
const MAX_WIDTH: usize = 1_000_000;
const MAX_INDENT: usize = 16;

/// What one `wgc.toml` says. The default stands for no file at all.
#[derive(Clone, Default)]
pub(crate) struct Config {
    pub features: Features,
    pub lints: Lints,
    /// `None` if the conditional annotations are off.
    pub variables: Option<Variables>,
    string_constants: Option<String>,
    overrides: Overrides,
    modules: Option<Arc<ModuleTables>>,
    width: Option<usize>,
    indent: Option<Indent>,
    exclude: Option<Gitignore>,
}

/// The settings of a command line, which win over those of a project and of its modules.
#[derive(Clone, Default)]
pub(crate) struct Overrides {
    /// A valid list.
    pub features: String,
    /// `Some` turns the conditional annotations on.
    pub definitions: Option<Vec<(String, Value)>>,
}

impl Overrides {
    fn define_in(&self, variables: &mut Variables) {
        for (name, value) in self.definitions.iter().flatten() {
            variables.set(name, vec![value.clone()]);
        }
    }
}

/// The `[[module]]` tables. Their files are looked for only when a command needs them.
struct ModuleTables {
    tables: Vec<ModuleTable>,
    /// The `wgc.toml` and its text, for errors to point into.
    path: PathBuf,
    text: String,
}

impl Config {
    /// The nearest `wgc.toml` above `file`, which need not exist itself.
    pub fn locate(file: &Path) -> Option<PathBuf> {
        Config::all_above(file).next()
    }

    /// Every `wgc.toml` above `file`, nearest first.
    pub fn all_above(file: &Path) -> impl Iterator<Item = PathBuf> + use<> {
        let mut folder = in_real_folder(file);
        let candidates = iter::from_fn(move || folder.pop().then(|| folder.join(FILE_NAME)));
        candidates.filter(|path| files::current().is_file(path))
    }

    #[cfg(feature = "lsp")]
    pub fn is_settings_file(path: &Path) -> bool {
        path.ends_with(FILE_NAME)
    }

    /// Reads a file that [`Config::locate`] found.
    pub fn load(path: &Path) -> Result<Config, Error> {
        let bytes = files::current().read(path).map_err(|error| Error::io(error, path))?;
        let source = decode(bytes).map_err(|error| Error::from(error).in_file(path))?;
        file::parse(&source.text, path)
            .map_err(|diagnostic| Error::new(&source.text, vec![*diagnostic]).in_file(path))
    }

    pub fn set_overrides(&mut self, overrides: Overrides) {
        let features = self.features.with_list(&overrides.features);
        self.features = features.expect("the list was checked when it was read");
        if overrides.definitions.is_some() {
            overrides.define_in(self.variables.get_or_insert_default());
        }
        self.overrides = overrides;
    }

    /// For files that a command takes apart from their project: gives each the `define` and
    /// `features` of the first module that lists it.
    pub fn settings_by_file(&self) -> impl Fn(&Path) -> Option<ModuleSettings> + use<> {
        let mut tables = self.modules.iter().flat_map(|modules| &modules.tables);
        let layout = tables.any(ModuleTable::changes_reading).then(|| self.layout().ok()).flatten();
        move |file| {
            let layout = layout.as_ref()?;
            let module = &layout.modules[*layout.modules_of(file).first()?];
            Some(ModuleSettings { condition: None, ..module.settings.clone() })
        }
    }

    /// These settings, with the variables and features of one module.
    pub fn for_module(&self, settings: ModuleSettings) -> Config {
        let features = settings.features(self.features);
        Config { features, variables: settings.variables, ..self.clone() }
    }

    /// The module whose imported globals are string constants.
    pub fn string_constants(&self) -> &str {
        self.string_constants.as_deref().unwrap_or(hosts::STRING_CONSTANTS)
    }

    /// The options for reading a text under these settings.
    pub fn options(&self) -> Options {
        let string_constants = self.string_constants().to_owned().into();
        Options { features: self.features, string_constants, ..Options::default() }
    }

    /// The `wgc.toml`, if it lists modules.
    pub fn project_file(&self) -> Option<&Path> {
        Some(&self.modules.as_ref()?.path)
    }

    /// Finds the files of each module, as they are now.
    pub fn layout(&self) -> Result<Layout, Error> {
        let Some(ModuleTables { tables, path, text }) = self.modules.as_deref() else {
            return Ok(Layout::default());
        };
        Layout::find(tables, path, self).map_err(|errors| Error::new(text, errors).in_file(path))
    }

    /// A project that has these variables, and no files yet.
    pub fn project<'a>(&self) -> Project<'a> {
        Project::with_variables(self.variables.clone())
    }

    /// `options`, with whatever the `[fmt]` table sets put over them.
    pub fn format_options(&self, mut options: FormatOptions) -> FormatOptions {
        options.width = self.width.unwrap_or(options.width);
        options.indent = self.indent.unwrap_or(options.indent);
        options
    }

    /// Whether the formatter must leave `file` alone.
    pub fn excludes(&self, file: &Path) -> bool {
        self.exclude.as_ref().is_some_and(|patterns| {
            in_real_folder(file).strip_prefix(patterns.path()).is_ok_and(|relative| {
                patterns.matched_path_or_any_parents(relative, false).is_ignore()
            })
        })
    }
}

/// `file` as an absolute path, with `..` and links resolved in those of its folders that exist.
fn in_real_folder(file: &Path) -> PathBuf {
    let file = path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let real = |folder: &Path| {
        Some(files::current().real_path(folder).ok()?.join(file.strip_prefix(folder).ok()?))
    };
    file.ancestors().skip(1).find_map(real).unwrap_or(file)
}

pub(crate) fn parse_width(text: &str) -> Result<usize, String> {
    let width = text.parse().ok().filter(|width| (1..=MAX_WIDTH).contains(width));
    width.ok_or_else(|| format!("the width is a number of columns from 1 to {MAX_WIDTH}"))
}

pub(crate) fn parse_indent(text: &str) -> Result<Indent, String> {
    match (text, text.parse()) {
        ("tab" | "tabs", _) => Ok(Indent::Tabs),
        (_, Ok(spaces @ 1..=MAX_INDENT)) => Ok(Indent::Spaces(spaces)),
        _ => Err(format!("the indent is a number of spaces from 1 to {MAX_INDENT}, or \"tabs\"")),
    }
}
