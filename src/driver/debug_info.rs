//! Assembling with a source map or DWARF.

use super::{
    Analysis, Assembly, Mentions, ModuleId, Options, Project, assemble, assemble_analysis,
};
use crate::ast::DebugFormat;
use crate::base::{FileId, LineIndex, SourceMap, Span};
use crate::binary::debug_info::{LineTable, SourceFile, SourceFiles, dwarf, source_map};
use crate::diagnostics::{Code, Diagnostic, Error, Result};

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
    assemble_from(analysis, options, debug, url_of_source, || {
        let path = debug.dwarf_path.clone().unwrap_or_default();
        let file = SourceFile { lines: LineIndex::new(text), path, url: debug.text_url().into() };
        SourceFiles { map: &map, files: [(id, file)].into_iter().collect() }
    })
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
        let url_of = |name: &str| format!("{}{name}", debug.text_url());
        let path_and_url = |file| (self.name(file).into(), url_of(self.name(file)));
        self.assemble_with_paths(module, options, debug, &path_and_url, &url_of)
    }

    /// `path_and_url` gives what DWARF and the source map call each part. `url_of_source` is as for
    /// [`assemble_analysis_with`].
    pub(crate) fn assemble_with_paths(
        &self,
        module: ModuleId,
        options: &Options,
        debug: &DebugOptions,
        path_and_url: &dyn Fn(FileId) -> (String, String),
        url_of_source: &dyn Fn(&str) -> String,
    ) -> Result<(Assembly, Option<String>)> {
        let file = |&id: &FileId| {
            let (path, url) = path_and_url(id);
            (id, SourceFile { lines: LineIndex::new(self.text(id)), path, url })
        };
        self.assemble_by(module, options, |analysis, map| {
            let files =
                || SourceFiles { map, files: self.parts(module).iter().map(file).collect() };
            assemble_from(analysis, options, debug, url_of_source, files)
        })
    }
}

fn assemble_from<'a>(
    analysis: &mut Analysis,
    options: &Options,
    debug: &DebugOptions,
    url_of_source: &dyn Fn(&str) -> String,
    sources: impl FnOnce() -> SourceFiles<'a>,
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
    let sources = sources();
    let table = LineTable::new(analysis.text, &sources, analysis.module(), &layout);
    if let Some(path) = &debug.dwarf_path {
        dwarf::append(&table, path, &mut assembly.binary).map_err(|error| {
            let message = format!("cannot write DWARF: {error}");
            Error::new(analysis.text, vec![Diagnostic::new(Code::TooLarge, Span::at(0), message)])
        })?;
    }
    let map = debug.urls.as_ref().map(|urls| {
        source_map::append_url(&urls.map, &mut assembly.binary);
        source_map::json(&table, url_of_source)
    });
    Ok((assembly, map))
}
