//! From an offset in a binary to its function and its line of source.
//!
//! The lines come from [`dwarf`], or else from the [`source_map`]. Each is read when the first offset
//! needs it. What is damaged or missing gives a warning and no lines. [`trace`] finds the offsets in
//! an engine's stack trace.

mod dwarf;
mod source_map;
pub(crate) mod trace;
mod url;

use std::cell::{OnceCell, RefCell};
use std::fmt;
use std::path::Path;

use dwarf::Dwarf;
use serde::Serialize;
pub(crate) use source_map::SourceMapFile;

use crate::ast::{ItemId, PerItem, SOURCE_MAP_SECTION};
use crate::base::{Offset, Span, clip};
use crate::binary::decode::{Decoder, Extent, Framing, Hints, NameSource, Settings, framing};
use crate::diagnostics::render::escape;
use crate::diagnostics::{Code, Diagnostic, Origin};
use crate::language::Space;
use crate::tools::dis::{component, func_at, warnings};
use crate::tools::items::{demangled, item_names};

/// A place in a source file. Prints as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct SourceLine {
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, also if it comes from a source map, which counts from 0.
    pub column: Option<u32>,
}

impl SourceLine {
    pub fn origin(&self) -> Origin {
        Origin::new(&self.file, self.line, self.column.map_or(0, |column| column - 1), None)
    }
}

impl fmt::Display for SourceLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", escape(&self.file), self.line)?;
        self.column.map_or(Ok(()), |column| write!(f, ":{column}"))
    }
}

/// A function of the source, and the place in it. Scripts rely on the field names.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct SourceFrame {
    /// Demangled.
    pub name: Option<String>,
    #[serde(flatten)]
    pub source: Option<SourceLine>,
}

/// What is known about an offset. Scripts rely on the field names.
#[derive(Debug, Serialize)]
pub(crate) struct CodeLocation {
    pub offset: Offset,
    /// The index of the function whose body has the offset.
    pub index: u32,
    /// Never empty. Each frame's function was inlined into the next one's.
    pub frames: Vec<SourceFrame>,
}

impl CodeLocation {
    /// A line for each frame: `square at sum.c:2:12`, then `inlined into main at sum.c:7:3`.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.frames.iter().enumerate().map(|(depth, SourceFrame { name, source })| {
            let relation = if depth == 0 { "" } else { "inlined into " };
            let unnamed = || format!("function {}", self.index).into();
            let name = name.as_deref().map_or_else(unnamed, escape);
            let place = source.as_ref().map(|source| format!(" at {source}")).unwrap_or_default();
            format!("{relation}{name}{place}")
        })
    }
}

/// Looks up offsets in one binary, which may be damaged, or a component.
pub(crate) struct Symbolizer<'a> {
    binary: &'a [u8],
    /// What the URLs in the binary start from.
    folder: &'a Path,
    /// The binary itself, or the core modules of a component, in order.
    modules: Vec<(Span, OnceCell<CoreModule<'a>>)>,
    /// A source map that replaces the binary's own debug information.
    given_map: Option<SourceMapFile>,
    warnings: RefCell<Vec<Diagnostic>>,
}

struct CoreModule<'a> {
    decoder: Decoder<'a>,
    names: OnceCell<PerItem<Option<String>>>,
    dwarf: OnceCell<Option<Dwarf<'a>>>,
    map: OnceCell<Option<SourceMapFile>>,
}

impl<'a> Symbolizer<'a> {
    /// `path` is where the binary is, and so where the search for its source map starts.
    pub fn new(binary: &'a [u8], path: &'a Path) -> Symbolizer<'a> {
        let core_module = |step| match step {
            Framing::Enter { span, is_component: false, .. } => Some(span),
            _ => None,
        };
        let spans = match component::is_component(binary) {
            true => framing(binary).into_iter().flatten().filter_map(core_module).collect(),
            false => vec![Span::of(0..binary.len())],
        };
        Symbolizer {
            binary,
            folder: path.parent().unwrap_or(path),
            modules: spans.into_iter().map(|span| (span, OnceCell::new())).collect(),
            given_map: None,
            warnings: RefCell::default(),
        }
    }

    pub fn with_source_map(self, given_map: Option<SourceMapFile>) -> Symbolizer<'a> {
        Symbolizer { given_map, ..self }
    }

    /// The source of the instruction at `offset`, which counts from the start of the binary.
    pub fn source_line(&self, offset: Offset) -> Option<SourceLine> {
        self.find(offset).ok()?.1.frames.swap_remove(0).source
    }

    /// The function and source of the instruction at `offset`. If no function has that offset, the
    /// error says what is there.
    pub fn locate(&self, offset: Offset) -> Result<CodeLocation, String> {
        let (CoreModule { decoder, names, .. }, mut location) = self.find(offset)?;
        if let Some(outermost @ SourceFrame { name: None, .. }) = location.frames.last_mut() {
            let names = names.get_or_init(|| {
                self.warnings.borrow_mut().extend(warnings::of_names(&decoder.module));
                item_names(&decoder.module).map(|_, name| name.as_deref().map(str::to_owned))
            });
            let name = names[ItemId { space: Space::Func, index: location.index }].as_deref();
            outermost.name = name.map(|name| demangled(name).into());
        }
        Ok(location)
    }

    /// Says in each diagnostic about the binary's code where that code was compiled from.
    pub fn add_origins(&self, diagnostics: &mut [Diagnostic]) {
        for diagnostic in diagnostics {
            let Some(source) = diagnostic.offset.and_then(|at| self.source_line(at)) else {
                continue;
            };
            diagnostic.origin = Some(source.origin().into());
            let shown = SourceLine { file: clip(&source.file).into(), ..source };
            diagnostic.notes.push(format!("this code was compiled from `{shown}`"));
        }
    }

    /// A warning for each kind of debug information that a lookup needed and could not read.
    pub fn into_warnings(self) -> Vec<Diagnostic> {
        self.warnings.into_inner()
    }

    /// The core module that has `offset`, and what DWARF or the source map says about the offset.
    fn find(&self, offset: Offset) -> Result<(&CoreModule<'a>, CodeLocation), String> {
        let outside = || format!("no function of this component has the offset {offset:#x}");
        let started = self.modules.partition_point(|(span, _)| span.start <= offset);
        let (span, module) = self.modules[..started].last().ok_or_else(outside)?;
        let module = module.get_or_init(|| {
            let (extent, names) = (Extent::Functions, NameSource::NameSectionAndSymbols);
            let settings = Settings { extent, names, hints: Hints::None, ..Settings::whole() };
            let decoder = Decoder::new(&self.binary[span.range()], settings);
            let (names, dwarf, map) = Default::default();
            CoreModule { decoder, names, dwarf, map }
        });
        let in_module = offset - span.start;
        let index = func_at(&module.decoder, in_module)
            .map_err(|error| if span.start == 0 { error } else { outside() })?;
        let frames = self.frames(module, module.decoder.module.funcs[index].head.span, in_module);
        Ok((module, CodeLocation { offset, index: index as u32, frames }))
    }

    fn frames(&self, module: &CoreModule<'a>, body: Span, offset: Offset) -> Vec<SourceFrame> {
        let from_map = |map: Option<&SourceMapFile>| {
            vec![SourceFrame {
                name: None,
                source: map.and_then(|map| map.source_line(body, offset)),
            }]
        };
        if self.given_map.is_some() {
            return from_map(self.given_map.as_ref());
        }
        let sections = &module.decoder.sections;
        let dwarf =
            module.dwarf.get_or_init(|| self.or_warn(Dwarf::read(sections, self.folder))?);
        let frames = dwarf.as_ref().map_or(Vec::new(), |dwarf| {
            let (frames, damage) = dwarf.frames(offset);
            self.or_warn(damage);
            frames
        });
        if frames.iter().any(|frame| frame.source.is_some()) {
            return frames;
        }
        let read_map = || {
            let url = url::in_section(sections, SOURCE_MAP_SECTION)?;
            self.or_warn(SourceMapFile::at_url(url, self.folder))
        };
        let mapped = from_map(module.map.get_or_init(read_map).as_ref());
        if frames.is_empty() || mapped[0].source.is_some() { mapped } else { frames }
    }

    fn or_warn<T>(&self, result: Result<T, BadDebugInfo>) -> Option<T> {
        let warn = |BadDebugInfo { what, why }| {
            let (message, mut warnings) =
                (format!("cannot read {what}"), self.warnings.borrow_mut());
            if !warnings.iter().any(|earlier| earlier.message == message) {
                warnings.push(Diagnostic::new(Code::Dropped, Span::at(0), message).note(why));
            }
        };
        result.map_err(warn).ok()
    }
}

/// Debug information that is damaged or out of reach.
pub(crate) struct BadDebugInfo {
    pub what: String,
    pub why: String,
}
