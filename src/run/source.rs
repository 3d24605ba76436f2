//! Where a module came from, and the way from its offsets to places in files.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::ast::Instr;
use crate::base::{FileId, LineIndex, MappedText, Offset, Span, Unit, clip};
use crate::diagnostics::Origin;
use crate::syntax::Locator;
use crate::syntax::source_comments::{Directive, Directives, SourceLocation};
use crate::tools::addr2line::{SourceLine, Symbolizer};
use crate::tools::dis::{DisassembleOptions, Listing};

pub(super) struct SourceFile {
    pub name: String,
    pub lines: LineIndex<String>,
}

impl SourceFile {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<SourceFile> {
        Arc::new(SourceFile { name: name.into(), lines: LineIndex::new(text.into()) })
    }
}

/// A span of a file. It prints as `file:line:column`.
#[derive(Clone)]
pub(super) struct FileSpan {
    pub file: Arc<SourceFile>,
    pub span: Span,
    /// In a binary, whose `file` is its disassembly.
    pub offset: Option<Offset>,
}

/// A place in a compiler's input, from a `;;@` comment or from debug information.
pub(super) struct CompiledFrom {
    pub origin: Origin,
    /// As `file:line:column`.
    pub shown: String,
}

impl FileSpan {
    pub fn new(file: &Arc<SourceFile>, span: Span) -> FileSpan {
        FileSpan { file: file.clone(), span, offset: None }
    }

    /// Counts from 1.
    pub fn line(&self) -> usize {
        self.file.lines.line_of(self.span.start) + 1
    }

    pub fn text(&self) -> &str {
        &self.file.lines.text()[self.span.range()]
    }
}

impl fmt::Display for FileSpan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SourceFile { name, lines } = &*self.file;
        if let Some(offset) = self.offset {
            return write!(f, "{name}:{offset:#x}");
        }
        let (line, column) = lines.position(self.span.start, Unit::Char);
        let has_mark = line == 0 && lines.text().starts_with('\u{feff}');
        write!(f, "{name}:{}:{}", line + 1, column + usize::from(!has_mark))
    }
}

pub(super) enum Source {
    /// A module of a project: its joined and expanded text, and its parts.
    Parts { text: MappedText<'static>, files: Vec<(FileId, Arc<SourceFile>)> },
    /// A module whose text is this span of a script.
    Inline(FileSpan),
    /// A module that is written as strings. This span stands for every place in it.
    Quoted(FileSpan),
    Binary {
        path: String,
        bytes: Vec<u8>,
        listing: OnceLock<(Option<Box<Listing>>, Arc<SourceFile>)>,
    },
}

/// What to point at in a module.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Instr(Instr),
    /// The token or form that starts here.
    At(Offset),
}

impl Source {
    /// The text that the module's offsets point into, if it has one.
    pub fn text(&self) -> Option<&str> {
        match self {
            Source::Parts { text, .. } => Some(&text.text),
            Source::Inline(form) => Some(form.text()),
            Source::Quoted(_) | Source::Binary { .. } => None,
        }
    }

    pub fn locate(&self, target: Target) -> FileSpan {
        let at = target.offset();
        match self {
            Source::Parts { text, files } => {
                let (id, span) = text.map.to_file(target.span(&text.text, at));
                let (_, file) = files.iter().find(|(part, _)| *part == id).unwrap_or(&files[0]);
                FileSpan::new(file, span)
            }
            Source::Inline(form) => {
                let (span, start) = (target.span(form.text(), at), form.span.start);
                FileSpan::new(&form.file, Span::new(start + span.start, start + span.end))
            }
            Source::Quoted(keyword) => keyword.clone(),
            Source::Binary { path, bytes, listing } => {
                let (listing, file) = listing.get_or_init(|| {
                    let listing =
                        Listing::new(bytes, &DisassembleOptions::default()).ok().map(Box::new);
                    let file = SourceFile::new(path, listing.as_ref().map_or("", |it| &it.text));
                    (listing, file)
                });
                let position = listing.as_ref().map_or(0, |listing| listing.position_of(at));
                let span = target.span(file.lines.text(), position);
                FileSpan { offset: Some(at), ..FileSpan::new(file, span) }
            }
        }
    }

    /// Where in a compiler's input each of `targets` came from. This reads the whole source.
    pub fn origins(&self, targets: &[Target]) -> Vec<Option<CompiledFrom>> {
        let offsets = targets.iter().map(|target| target.offset());
        if let Source::Binary { path, bytes, .. } = self {
            let symbolizer = Symbolizer::new(bytes, Path::new(path));
            let origin =
                |line: SourceLine| CompiledFrom { origin: line.origin(), shown: line.to_string() };
            return offsets.map(|at| symbolizer.source_line(at).map(origin)).collect();
        }
        let directives = Directives::read(self.text().unwrap_or_default(), &[]);
        let origin = |at| match directives.at(at)? {
            Directive::From(SourceLocation { file, line, column, symbol }) => Some(CompiledFrom {
                origin: Origin::new(file, line, column, symbol),
                shown: format!("{}:{line}:{column}", clip(file)),
            }),
            Directive::Nowhere => None,
        };
        offsets.map(origin).collect()
    }
}

impl Target {
    fn offset(self) -> Offset {
        match self {
            Target::Instr(instr) => instr.at,
            Target::At(at) => at,
        }
    }

    /// The span of the target, given that it starts at `at` in `text`.
    fn span(self, text: &str, at: Offset) -> Span {
        match self {
            Target::Instr(mut instr) => {
                instr.at = at;
                Locator::new(text).instr(&instr)
            }
            Target::At(_) => Locator::new(text).excerpt(at),
        }
    }
}
