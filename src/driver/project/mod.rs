//! Modules in several files, with conditional text, and with imports from each other.
//!
//! [`text`] joins a module's parts, and expands them under each of its [`configurations`]. The
//! result is a variant, which the phases read like any text. [`check`] does that for each variant,
//! and [`merge`] makes one list of their diagnostics. [`repairs`] decides which fixes are right for
//! all modules and variants, and [`compare`] lets `wgc fix` check its result. [`links`] checks each
//! import against the exports of the module that it names.

mod arms;
mod binary_file;
mod check;
mod combinations;
mod compare;
mod configurations;
mod declare;
#[cfg(feature = "lsp")]
mod editor;
mod late_imports;
mod linking;
mod links;
mod merge;
mod other_arms;
mod recovery;
mod repairs;
mod settings;
mod text;
mod whole_parts;

use std::borrow::Cow;
use std::sync::Arc;

use binary_file::BinaryFile;
pub(super) use check::Recheck;
pub(crate) use check::{Links, Outcome};
use configurations::Configuration;
#[cfg(feature = "lsp")]
pub(crate) use editor::ModuleText;
use foldhash::{HashMap, HashSet};
pub use linking::LinkOptions;
#[cfg(feature = "debug-info")]
pub(crate) use linking::LinkSummary;
#[cfg(feature = "run")]
pub(crate) use linking::ReadModule;
#[cfg(feature = "debug-info")]
pub(super) use linking::{LinkOutput, LinkRequest};
pub(crate) use settings::ModuleSettings;

use super::{Analysis, Assembly, Mentions, Options, assemble_analysis};
use crate::base::{FileId, SourceMap};
use crate::diagnostics::render::{Message, Paint, Report, Sources};
use crate::diagnostics::{Diagnostic, Error, Result};
use crate::syntax::conditional::{Value, Variables};

/// Source texts in memory, and the modules that are made of them. A project does no file I/O.
///
/// ```
/// use wgc::{Options, Project, Value};
///
/// let mut project = Project::new();
/// let head = project.add_file("head.wat", r#"(module (import "math" "twice" (func $twice (param i32)))"#);
/// let tail = project.add_file("tail.wat", "(start $twice))");
/// let math = project.add_file(
///     "math.wat",
///     r#"(func (export "twice") (param (@if $wide (@then i64) (@else i32))))"#,
/// );
/// project.add_module("app", &[head, tail]);
/// let math = project.add_module("math", &[math]);
/// project.define("wide", [Value::Bool(false), Value::Bool(true)]);
///
/// let diagnostics = project.check(&Options::default());
/// let places: Vec<_> = diagnostics.iter().map(|it| (project.name(it.file()), it.code())).collect();
/// assert_eq!(places, [("head.wat", "E0702"), ("tail.wat", "E0504")]);
/// assert!(project.render(&diagnostics).contains("only when `wide` is true"));
/// assert!(project.assemble(math, &Options::default())?.binary.starts_with(b"\0asm"));
/// # Ok::<(), wgc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Project<'a> {
    files: Vec<ProjectFile<'a>>,
    modules: Vec<ProjectModule>,
    by_name: HashMap<String, ModuleId>,
    /// `None` if the conditional annotations are off.
    variables: Option<Variables>,
    /// An editor's earlier checks of these modules.
    history: Option<Arc<dyn Recheck>>,
}

#[derive(Clone, Debug)]
struct ProjectFile<'a> {
    name: String,
    /// Empty if there is a `binary`.
    text: Cow<'a, str>,
    binary: Option<Arc<BinaryFile>>,
    /// Whether the text is printed from a binary, so that nobody can edit it.
    is_disassembly: bool,
    /// The modules that list this file as a part.
    modules: Vec<ModuleId>,
}

#[derive(Clone, Debug)]
struct ProjectModule {
    name: String,
    /// Never empty.
    parts: Vec<FileId>,
    settings: ModuleSettings,
}

/// Identifies a module of a [`Project`]. See [`Project`] for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(u32);

impl ModuleId {
    /// How many modules were added to the project before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The example on [`Project`] uses most of these methods. An id from another project may cause a
/// panic.
impl<'a> Project<'a> {
    /// A project without files, whose conditional annotations are off.
    pub fn new() -> Project<'a> {
        Project::default()
    }

    /// Adds a text, which messages call `name`.
    pub fn add_file(&mut self, name: impl Into<String>, text: impl Into<Cow<'a, str>>) -> FileId {
        let (name, text) = (name.into(), text.into());
        self.files.push(ProjectFile {
            name,
            text,
            binary: None,
            is_disassembly: false,
            modules: Vec::new(),
        });
        FileId(self.files.len() as u32 - 1)
    }

    /// Adds the text of a binary. It gets no warnings and no fixes.
    pub(crate) fn add_disassembly(
        &mut self,
        name: impl Into<String>,
        text: impl Into<Cow<'a, str>>,
    ) -> FileId {
        let file = self.add_file(name, text);
        self.files[file.index()].is_disassembly = true;
        file
    }

    /// Adds a module whose text is the concatenation of `parts`. A part that is listed twice counts
    /// once. Other modules import the module as `name`, unless an earlier module has that name.
    ///
    /// # Panics
    /// If there is no part.
    pub fn add_module(&mut self, name: impl Into<String>, parts: &[FileId]) -> ModuleId {
        assert!(!parts.is_empty(), "a module has at least one part");
        let (id, name) = (ModuleId(self.modules.len() as u32), name.into());
        let mut seen = HashSet::default();
        let parts: Vec<FileId> = parts.iter().copied().filter(|&part| seen.insert(part)).collect();
        parts.iter().for_each(|part| self.files[part.index()].modules.push(id));
        self.by_name.entry(name.clone()).or_insert(id);
        self.modules.push(ProjectModule { name, parts, settings: ModuleSettings::default() });
        id
    }

    /// Turns on `(@if …)`, `(@string …)` and `(@char …)`.
    pub fn expand(&mut self) {
        self.variables.get_or_insert_default();
    }

    /// Turns the annotations on, and sets a variable's values. An empty list means `true`.
    /// [`Project::check`] tries every value, and [`Project::assemble`] takes the first.
    pub fn define(&mut self, name: &str, values: impl IntoIterator<Item = Value>) {
        let mut values = Vec::from_iter(values);
        values.extend(values.is_empty().then_some(Value::Bool(true)));
        self.variables.get_or_insert_default().set(name, values);
    }

    /// Every file, in the order of adding.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// Every module, in the order of adding.
    pub fn modules(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.modules.len() as u32).map(ModuleId)
    }

    /// The name of a file in messages.
    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.index()].name
    }

    /// The text of a file. The spans of labels and edits are byte ranges in this text.
    pub fn text(&self, file: FileId) -> &str {
        let file = &self.files[file.index()];
        file.binary.as_ref().map_or(&file.text, |binary| binary.text())
    }

    /// Replaces the text of a file.
    pub fn set_text(&mut self, file: FileId, text: impl Into<Cow<'a, str>>) {
        let file = &mut self.files[file.index()];
        (file.text, file.binary) = (text.into(), None);
    }

    /// Validates a module under the first value of each variable, and turns it into a binary.
    ///
    /// # Errors
    /// If the module has any error; the [`Error`] holds all of them.
    pub fn assemble(&self, module: ModuleId, options: &Options) -> Result<Assembly> {
        let assemble =
            |analysis: &mut Analysis, _: &SourceMap| assemble_analysis(analysis, options, false);
        Ok(self.assemble_by(module, options, assemble)?.0)
    }

    /// Each diagnostic as the command line shows it, with a blank line after it.
    pub fn render(&self, diagnostics: impl IntoIterator<Item: Into<Message>>) -> String {
        Report::of_all(&self.sources(), diagnostics).human("", Paint::Plain)
    }

    /// A line of JSON for each diagnostic, as `--message-format json` writes it. This needs the
    /// Cargo feature `json`.
    #[cfg(feature = "json")]
    pub fn render_json(&self, diagnostics: impl IntoIterator<Item: Into<Message>>) -> String {
        Report::of_all(&self.sources(), diagnostics).json("")
    }
}

impl Project<'_> {
    pub(crate) fn with_variables(variables: Option<Variables>) -> Self {
        Project { variables, ..Project::default() }
    }

    /// The same modules and variables, with other texts in the files.
    pub(crate) fn with_texts<'t>(&self, text_of: impl Fn(FileId) -> &'t str) -> Project<'t> {
        let file = |(id, file): (FileId, &ProjectFile)| ProjectFile {
            name: file.name.clone(),
            text: if file.binary.is_some() { "" } else { text_of(id) }.into(),
            binary: file.binary.clone(),
            is_disassembly: file.is_disassembly,
            modules: file.modules.clone(),
        };
        Project {
            files: self.files().zip(&self.files).map(file).collect(),
            modules: self.modules.clone(),
            by_name: self.by_name.clone(),
            ..Project::with_variables(self.variables.clone())
        }
    }

    /// The same project, with each variable at the value that a build takes.
    pub(crate) fn with_first_values(&self) -> Project<'_> {
        let mut project = self.with_texts(|file| self.text(file));
        project.keep_first_values();
        project
    }

    pub(crate) fn module_name(&self, module: ModuleId) -> &str {
        &self.modules[module.index()].name
    }

    pub(crate) fn module_named(&self, name: &str) -> Option<ModuleId> {
        self.by_name.get(name).copied()
    }

    pub(crate) fn parts(&self, module: ModuleId) -> &[FileId] {
        &self.modules[module.index()].parts
    }

    /// The modules that have `file` as a part.
    pub(crate) fn modules_of(&self, file: FileId) -> &[ModuleId] {
        &self.files[file.index()].modules
    }

    /// The module that `importer` imports as `name`. `None` if the host provides the import: no
    /// module has that name, or only the importer itself.
    pub(crate) fn exporter(&self, importer: ModuleId, name: &str) -> Option<ModuleId> {
        self.module_named(name).filter(|&module| module != importer)
    }

    pub(crate) fn is_disassembly(&self, file: FileId) -> bool {
        self.files[file.index()].is_disassembly
    }

    pub(crate) fn sources(&self) -> Sources<'_> {
        let files = self.files.iter().map(|file| {
            (&*file.name, file.binary.as_ref().map_or(&*file.text, |binary| binary.text_so_far()))
        });
        Sources::named(files.chain(self.files.is_empty().then_some(("", ""))))
    }

    /// Whether some text of a module is read in more than one way: it has arms, or another module
    /// lists one of its parts.
    fn has_shared_text(&self, module: ModuleId, joined: &text::Joined) -> bool {
        !joined.arms.0.is_empty()
            || self.parts(module).iter().any(|&part| self.modules_of(part).len() > 1)
    }

    /// Analyses the first variant of a module and passes it to `assemble`. The resulting
    /// diagnostics are placed in the module's files.
    pub(super) fn assemble_by<T>(
        &self,
        module: ModuleId,
        options: &Options,
        assemble: impl FnOnce(&mut Analysis, &SourceMap) -> Result<(Assembly, T)>,
    ) -> Result<(Assembly, T)> {
        let refuse = |diagnostics| {
            Error::in_files(&self.sources(), diagnostics).in_file(self.module_name(module).as_ref())
        };
        let joined = self.join(module);
        if let Some(error) = joined.whole_part {
            return Err(refuse(vec![error]));
        }
        let expanded = joined.expand(&Configuration::first(joined.variables));
        let text::Expanded { text, errors, .. } = &expanded;
        if joined.conditionals.is_malformed() || !joined.errors.is_empty() || !errors.is_empty() {
            // Only all the variants together tell where a parenthesis was lost.
            let mut found = self.check_modules(&[module], options, Links::Skip).diagnostics;
            found.retain(Diagnostic::is_error);
            return Err(refuse(found));
        }
        let mut analysis =
            Analysis::new(&text.text, &self.options_for(module, options), Mentions::Skip);
        match assemble(&mut analysis, &text.map) {
            Ok((Assembly { binary, warnings }, more)) => {
                Ok((Assembly { binary, warnings: self.moved_to_files(text, warnings) }, more))
            }
            Err(error) => {
                let explained = error.diagnostics().iter().map(|it| expanded.explain(it.clone()));
                let mut diagnostics = self.moved_to_files(text, explained.collect());
                if self.has_shared_text(module, &joined) {
                    self.take_agreed_fixes(module, options, &mut diagnostics);
                }
                Err(refuse(diagnostics))
            }
        }
    }
}
