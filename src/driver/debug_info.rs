//! Assembling with a source map or DWARF.

use foldhash::HashMap;

use super::project::{LinkOutput, LinkRequest, LinkSummary};
use super::{
    Analysis, Assembly, LinkOptions, Mentions, ModuleId, Options, Project, assemble,
    assemble_analysis,
};
use crate::ast::DebugFormat;
use crate::ast::ItemId;
use crate::base::{FileId, LineIndex, SourceMap, Span};
use crate::binary::debug_info::{LineTable, SourceFile, SourceText, dwarf, source_map};
use crate::diagnostics::{Code, Diagnostic, Error, Result};
use crate::language::Space;

/// The debug information to write; by default, none. See [`assemble_with_debug_info`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DebugOptions {
    dwarf_path: Option<String>,
    urls: Option<Urls>,
    /// For the name section, if the text gives the module no name.
    pub(crate) module_name: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Urls {
    map: String,
    text: String,
}

impl DebugOptions {
    /// Adds DWARF line tables to the binary. They say that the text is the file `path`.
    #[must_use]
    pub fn dwarf(self, path: impl Into<String>) -> DebugOptions {
        DebugOptions { dwarf_path: Some(path.into()), ..self }
    }

    /// Makes a source map. The binary says that the map is at `map_url`, and the map says that the
    /// text is at `text_url`.
    #[must_use]
    pub fn source_map(
        self,
        map_url: impl Into<String>,
        text_url: impl Into<String>,
    ) -> DebugOptions {
        DebugOptions { urls: Some(Urls { map: map_url.into(), text: text_url.into() }), ..self }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.dwarf_path.is_none() && self.urls.is_none()
    }

    fn text_url(&self) -> &str {
        self.urls.as_ref().map_or("", |urls| &urls.text)
    }

    /// Whether a custom section of this name is written anew. Disassembled text may hold old ones.
    fn replaces(&self, section: &str) -> bool {
        DebugFormat::of(section).is_some_and(|format| match format {
            DebugFormat::Dwarf => self.dwarf_path.is_some(),
            DebugFormat::SourceMap => self.urls.is_some(),
        })
    }
}

/// Like [`assemble()`], with information that leads from each instruction back to
/// its line. Also returns the source map as JSON, if one was asked for.
///
/// A component or `(module binary …)` gets no debug information, and no map.
///
/// ```
/// let debug = wgc::DebugOptions::default().dwarf("sum.wat").source_map("sum.map", "sum.wat");
/// let (assembly, map) = wgc::assemble_with_debug_info("(func nop)", &Default::default(), &debug)?;
/// assert!(assembly.binary.ends_with(b"sum.map"));
/// assert!(map.unwrap().contains(r#""sources":["sum.wat"]"#));
/// # Ok::<(), wgc::Error>(())
/// ```
///
/// # Errors
/// If the text has any error; the [`Error`] holds all of them.
pub fn assemble_with_debug_info(
    text: &str,
    options: &Options,
    debug: &DebugOptions,
) -> Result<(Assembly, Option<String>)> {
    if debug.is_empty() {
        return Ok((assemble(text, options)?, None));
    }
    let mut analysis = Analysis::new(text, options, Mentions::Skip);
    assemble_analysis_with(&mut analysis, options, debug, &str::to_owned)
}

/// [`assemble_with_debug_info`] for a text that is already analysed. `url_of_source` gives what the
/// source map calls a file that a `;;@` comment names by a relative path.
pub(crate) fn assemble_analysis_with(
    analysis: &mut Analysis,
    options: &Options,
    debug: &DebugOptions,
    url_of_source: &dyn Fn(&str) -> String,
) -> Result<(Assembly, Option<String>)> {
    let (text, id) = (analysis.text, FileId::default());
    let map = SourceMap::identity(id, text);
    let path = debug.dwarf_path.clone().unwrap_or_default();
    let files = || {
        let file = SourceFile { lines: LineIndex::new(text), path, url: debug.text_url().into() };
        HashMap::from_iter([(id, file)])
    };
    assemble_from(analysis, options, debug, url_of_source, &map, files)
}

/// What debug information calls the files of a project.
#[derive(Clone, Copy)]
pub(crate) struct DebugPaths<'a> {
    /// The path in DWARF and the URL in a source map, for each part.
    pub of_file: &'a dyn Fn(FileId) -> (String, String),
    /// The URL in a source map for a relative path in a `;;@` comment.
    pub of_source: &'a dyn Fn(&str) -> String,
}

impl Project<'_> {
    /// Like [`Project::assemble`], with information that leads from each instruction back to its
    /// line in its own file. Also returns the source map as JSON, if one was asked for.
    ///
    /// Files go by their names. The path for DWARF names the module as a whole, and the text's URL
    /// is put before each name in the source map, and before each relative path of a `;;@` comment.
    ///
    /// # Errors
    /// If the module has any error; the [`Error`] holds all of them.
    pub fn assemble_with_debug_info(
        &self,
        module: ModuleId,
        options: &Options,
        debug: &DebugOptions,
    ) -> Result<(Assembly, Option<String>)> {
        self.with_own_paths(debug, |paths| self.assemble_with_paths(module, options, debug, paths))
    }

    /// Like [`Project::link`], with debug information as [`Project::assemble_with_debug_info`] gives
    /// it. Instructions that come from a binary have no line.
    ///
    /// # Errors
    /// As [`Project::link`].
    pub fn link_with_debug_info(
        &self,
        main: ModuleId,
        link: &LinkOptions,
        options: &Options,
        debug: &DebugOptions,
    ) -> Result<(Assembly, Option<String>)> {
        let link = |paths: DebugPaths| self.link_with_paths(main, link, options, debug, paths);
        self.with_own_paths(debug, link).map(|(assembly, map, _)| (assembly, map))
    }

    /// Calls `work` with paths that are the files' names.
    fn with_own_paths<T>(&self, debug: &DebugOptions, work: impl FnOnce(DebugPaths) -> T) -> T {
        let url_of = |name: &str| format!("{}{name}", debug.text_url());
        let of_file = |file| (self.name(file).into(), url_of(self.name(file)));
        work(DebugPaths { of_file: &of_file, of_source: &url_of })
    }

    pub(crate) fn assemble_with_paths(
        &self,
        module: ModuleId,
        options: &Options,
        debug: &DebugOptions,
        paths: DebugPaths,
    ) -> Result<(Assembly, Option<String>)> {
        self.assemble_by(module, options, |analysis, map| {
            let files = || self.source_files([module], paths);
            assemble_from(analysis, options, debug, paths.of_source, map, files)
        })
    }

    pub(crate) fn link_with_paths(
        &self,
        main: ModuleId,
        link: &LinkOptions,
        options: &Options,
        debug: &DebugOptions,
        paths: DebugPaths,
    ) -> Result<(Assembly, Option<String>, LinkSummary)> {
        let finish = |LinkOutput { inputs, linked, layout, mut assembly }: LinkOutput| {
            if debug.is_empty() {
                return Ok((assembly, None));
            }
            let texts = inputs.iter().map(|input| input.text.as_ref());
            let texts =
                Vec::from_iter(texts.map(|it| it.map(|it| SourceText::new(&it.text, &it.map))));
            let text_of =
                |index| texts[linked.origins[ItemId::new(Space::Func, index)]?.input].as_ref();
            let texts = (0..linked.module.funcs.len()).map(text_of).collect();
            let with_text = inputs.iter().filter(|input| input.text.is_some());
            let files = &self.source_files(with_text.map(|input| input.id), paths);
            let table = LineTable { module: &linked.module, layout: &layout, texts, files };
            let map = append(&table, debug, paths.of_source, &mut assembly.binary);
            Ok((assembly, map.map_err(|error| Error::new("", vec![*error]))?))
        };
        let request = LinkRequest {
            main,
            link,
            module_name: debug.module_name.as_deref(),
            with_layout: !debug.is_empty(),
        };
        let ((assembly, map), summary) = self.link_by(request, options, finish)?;
        Ok((assembly, map, summary))
    }

    fn source_files(
        &self,
        modules: impl IntoIterator<Item = ModuleId>,
        paths: DebugPaths,
    ) -> HashMap<FileId, SourceFile<'_>> {
        let mut files = HashMap::default();
        for &id in modules.into_iter().flat_map(|module| self.parts(module)) {
            files.entry(id).or_insert_with(|| {
                let (path, url) = (paths.of_file)(id);
                SourceFile { lines: LineIndex::new(self.text(id)), path, url }
            });
        }
        files
    }
}

fn assemble_from<'a>(
    analysis: &mut Analysis,
    options: &Options,
    debug: &DebugOptions,
    url_of_source: &dyn Fn(&str) -> String,
    map: &SourceMap,
    files: impl FnOnce() -> HashMap<FileId, SourceFile<'a>>,
) -> Result<(Assembly, Option<String>)> {
    analysis.parsed.module.customs.retain(|custom| !debug.replaces(&custom.name));
    let names = &mut analysis.parsed.module.debug_names;
    if options.names && names.module().is_none() {
        names.set_module(debug.module_name.as_deref());
    }
    let (mut assembly, layout) = assemble_analysis(analysis, options, !debug.is_empty())?;
    if debug.is_empty() || analysis.parsed.opaque.is_some() {
        return Ok((assembly, None));
    }
    let (text, files) = (SourceText::new(analysis.text, map), &files());
    let table = LineTable {
        module: analysis.module(),
        layout: &layout,
        texts: vec![Some(&text); analysis.module().funcs.len()],
        files,
    };
    let map = append(&table, debug, url_of_source, &mut assembly.binary);
    Ok((assembly, map.map_err(|error| Error::new(analysis.text, vec![*error]))?))
}

/// Adds the sections that `debug` asks for to `binary`, and returns the source map if it asks for one.
fn append(
    table: &LineTable,
    debug: &DebugOptions,
    url_of_source: &dyn Fn(&str) -> String,
    binary: &mut Vec<u8>,
) -> Result<Option<String>, Box<Diagnostic>> {
    if let Some(path) = &debug.dwarf_path {
        dwarf::append(table, path, binary).map_err(|error| {
            Diagnostic::new(Code::TooLarge, Span::at(0), format!("cannot write DWARF: {error}"))
        })?;
    }
    Ok(debug.urls.as_ref().map(|urls| {
        source_map::append_url(&urls.map, binary);
        source_map::json(table, url_of_source)
    }))
}
