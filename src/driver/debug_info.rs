//! Assembling with a source map or DWARF.

use super::{Analysis, Assembly, Mentions, Options, assemble_analysis};
use crate::base::Span;
use crate::binary::debug_info::{LineTable, dwarf, source_map};
use crate::diagnostics::{Code, Diagnostic, Error, Result};

/// The debug information to write; by default, none. See [`assemble_with_debug_info`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DebugOptions {
    dwarf_path: Option<String>,
    urls: Option<Urls>,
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

    /// Whether a custom section of this name is written anew. Disassembled text may hold old ones.
    fn replaces(&self, section: &str) -> bool {
        (self.dwarf_path.is_some() && section.starts_with(dwarf::SECTION_PREFIX))
            || (self.urls.is_some() && section == source_map::URL_SECTION)
    }
}

/// Like [`assemble`](super::assemble()), with information that leads from each instruction back to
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
    assemble_analysis_with(&mut Analysis::new(text, options, Mentions::Skip), options, debug)
}

/// The second half of [`assemble_with_debug_info`].
pub(crate) fn assemble_analysis_with(
    analysis: &mut Analysis,
    options: &Options,
    debug: &DebugOptions,
) -> Result<(Assembly, Option<String>)> {
    analysis.parsed.module.customs.retain(|custom| !debug.replaces(&custom.name));
    let (mut assembly, layout) = assemble_analysis(analysis, options, !debug.is_empty())?;
    if debug.is_empty() || analysis.parsed.opaque.is_some() {
        return Ok((assembly, None));
    }
    let table = LineTable::new(analysis.text, analysis.module(), &layout);
    if let Some(path) = &debug.dwarf_path {
        dwarf::append(&table, path, &mut assembly.binary).map_err(|error| {
            let message = format!("cannot write DWARF: {error}");
            Error::new(analysis.text, vec![Diagnostic::new(Code::TooLarge, Span::at(0), message)])
        })?;
    }
    let map = debug.urls.as_ref().map(|urls| {
        source_map::append_url(&urls.map, &mut assembly.binary);
        source_map::json(&table, &urls.text)
    });
    Ok((assembly, map))
}
