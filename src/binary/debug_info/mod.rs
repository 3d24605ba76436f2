//! Debug information that maps a binary back to its text: a source map, or DWARF lines.
//!
//! [`LineTable`] finds each instruction's source location, and the two formats only encode it.

pub(crate) mod dwarf;
pub(crate) mod source_map;

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use wasm_encoder::{CustomSection, Section};

use crate::ast::{Idx, Module};
use crate::base::{FileId, LineIndex, Offset, SourceMap, Span, Unit};
use crate::binary::encode::{FuncLayout, Layout};
use crate::language::Space;
use crate::language::lex::BYTE_ORDER_MARK;
use crate::syntax::source_comments::{Directive, Directives, SourceLocation};

/// A location in a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Location<'a> {
    file: File<'a>,
    /// 1-based.
    line: u32,
    /// 0-based.
    column: u32,
    symbol: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum File<'a> {
    /// A file of the module's own text.
    Own(FileId),
    /// A file that a `;;@` comment names.
    Named(&'a str),
}

/// A file of the module's own text.
pub(crate) struct SourceFile<'a> {
    pub lines: LineIndex<&'a str>,
    /// The file's name in DWARF.
    pub path: String,
    /// The file's name in a source map.
    pub url: String,
}

/// The text of a module, which is made of one or more files.
pub(crate) struct SourceText<'a> {
    text: &'a str,
    map: &'a SourceMap,
    directives: Directives<'a>,
}

impl<'a> SourceText<'a> {
    pub fn new(text: &'a str, map: &'a SourceMap) -> SourceText<'a> {
        SourceText { text, map, directives: Directives::read(text, &[]) }
    }
}

/// The source location of each instruction of a binary.
pub(crate) struct LineTable<'a> {
    pub module: &'a Module,
    pub layout: &'a Layout,
    /// For each function, the text that its positions point into. The functions of a linked module come from
    /// several texts, and some from none.
    pub texts: Vec<Option<&'a SourceText<'a>>>,
    /// The files of all those texts.
    pub files: &'a HashMap<FileId, SourceFile<'a>>,
}

struct Function<'a> {
    name: Option<Cow<'a, str>>,
    /// The range of the function's body in the binary.
    body: Range<usize>,
    /// For the function itself and then each instruction: the offset in the body, and the source
    /// location.
    rows: Vec<(usize, Option<Location<'a>>)>,
}

impl<'a> LineTable<'a> {
    fn functions(&self) -> impl Iterator<Item = Function<'a>> {
        self.layout.funcs.iter().map(|func| self.function(func))
    }

    fn function(&self, layout: &FuncLayout) -> Function<'a> {
        let head = self.module.funcs[layout.index.index()].head;
        let places = [(0, head.span.start)].into_iter().chain(layout.instrs.iter().copied());
        let source = self.texts[layout.index.index()];
        // The module has no debug names if the binary is to have none.
        let written = || Some(head.binding.debug_name()?.spelling(source?.text));
        Function {
            name: self
                .module
                .debug_names
                .get(Space::Func, layout.index.0)
                .map(Cow::from)
                .or_else(written),
            body: layout.body.clone(),
            rows: places
                .map(|(offset, at)| (offset as usize, source.and_then(|it| self.locate(it, at))))
                .collect(),
        }
    }

    fn locate(&self, source: &SourceText<'a>, at: Offset) -> Option<Location<'a>> {
        match source.directives.at(at) {
            Some(Directive::From(SourceLocation { file, line, column, symbol })) => {
                Some(Location { file: File::Named(file), line, column, symbol })
            }
            Some(Directive::Nowhere) => None,
            None => {
                let (file, span) = source.map.to_file(Span::at(at));
                let lines = &self.files[&file].lines;
                let (line, column) = lines.position(span.start, Unit::Utf16);
                let mark = usize::from(line == 0 && lines.text().starts_with(BYTE_ORDER_MARK));
                Some(Location {
                    file: File::Own(file),
                    line: line as u32 + 1,
                    column: (column - mark) as u32,
                    symbol: None,
                })
            }
        }
    }
}

fn append_section(name: &str, data: &[u8], binary: &mut Vec<u8>) {
    CustomSection { name: name.into(), data: data.into() }.append_to(binary);
}
