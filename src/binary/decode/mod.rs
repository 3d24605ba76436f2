//! Binary to AST.
//!
//! [`Decoded::new`] reads the declarations and finds where each function's body lies. A body is
//! decoded when it is asked for, so a tool can go a function at a time. Every position in the
//! result is a byte offset in the binary.
//!
//! `wasmparser` reads the integers and strings. Instructions are read by our own table, and nothing
//! is refused for passing the limits of engines.

mod code;
mod error;
mod items;
mod reader;
mod sections;
mod types;

use std::ops::Range;

pub(crate) use error::{Malformed, Problem, Region};
use foldhash::HashMap;
use reader::Reader;
pub(crate) use sections::{RawSection, SectionKind, split_sections};

use crate::ast::{Expr, Func, FuncIdx, Global, Idx, Module};
use crate::base::{Span, Threads};
use crate::language::{Dialect, Features, Space};

pub(crate) const BRANCH_HINT_SECTION: &str = "metadata.code.branch_hint";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Some proposals read as flags what the standard reads as an alignment. No other is asked for.
    pub features: Features,
    pub encoding: Dialect,
    /// Whether only functions will be looked at. Globals and segments are then counted, not read.
    pub is_for_code: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { features: Features::all(), encoding: Dialect::Standard, is_for_code: false }
    }
}

/// A module, as far as its binary is well formed.
pub(crate) struct Decoded<'a> {
    pub binary: &'a [u8],
    /// Resolved, and without debug names or custom sections. A defined function's span is its body,
    /// whose locals and code are empty until [`Decoded::decode_bodies`]. So are the globals' values.
    pub module: Module,
    /// The quoted names of imports and exports, which the module's [`Name`](crate::ast::Name)s
    /// point into.
    pub text: String,
    pub sections: Vec<RawSection<'a>>,
    /// The indices of the functions whose bodies were found.
    pub bodies: Range<usize>,
    /// The first fault outside the bodies. The module holds what comes before it.
    pub error: Option<Box<Malformed>>,
    /// Whether a section of branch hints could not be read to its end, or names a missing body.
    pub has_lost_hints: bool,
    settings: Settings,
    data_count: Option<u32>,
    /// For each space, how many items were only counted.
    unread: [usize; Space::MODULE.len()],
    /// For each function, the offsets of its branch hints within its body, and their values.
    hints: HashMap<usize, Vec<(u32, bool)>>,
}

/// A function with its locals and code.
pub(crate) struct Body {
    pub func: Func,
    /// If there is one, the code stops before it, and may leave blocks open.
    pub error: Option<Box<Malformed>>,
    /// Whether a branch hint has an offset where no instruction starts.
    pub has_lost_hints: bool,
}

impl<'a> Decoded<'a> {
    /// Reads everything but the bodies of functions. `binary` is shorter than 4 GiB.
    pub fn new(binary: &'a [u8], settings: Settings) -> Decoded<'a> {
        let (sections, framing_error) = split_sections(binary);
        let mut decoded = Decoded::empty(binary, settings, sections);
        decoded.error = decoded.declarations(framing_error).err();
        decoded.read_branch_hints();
        decoded
    }

    fn empty(binary: &'a [u8], settings: Settings, sections: Vec<RawSection<'a>>) -> Decoded<'a> {
        Decoded {
            binary,
            module: Module::default(),
            // No name may start at offset 0.
            text: " ".to_owned(),
            sections,
            bodies: 0..0,
            error: None,
            has_lost_hints: false,
            settings,
            data_count: None,
            unread: [0; _],
            hints: HashMap::default(),
        }
    }

    /// The number of items in a space, with those that were only counted.
    pub fn len(&self, space: Space) -> usize {
        self.module.len(space) + self.unread[space as usize]
    }

    pub fn threads(&self) -> Threads {
        Threads::for_binary(self.binary)
    }

    /// Decodes one of [`Decoded::bodies`].
    pub fn body(&self, index: FuncIdx) -> Body {
        let declared = &self.module.funcs[index.index()];
        let read = |has_access_flags| {
            let mut func = Func { head: declared.head, ty: declared.ty.clone(), ..Func::default() };
            let mut reader = self.reader(func.head.span);
            reader.has_access_flags = has_access_flags;
            let error = reader.body(&mut func).err();
            (func, error.map(|error| error.within(Region::Func(index))))
        };
        let (mut func, mut error) = read(true);
        // An invalid module may have an alignment so large that its bits look like those flags.
        if error.is_some()
            && let (retried, None) = read(false)
        {
            (func, error) = (retried, None);
        }
        let mut has_lost_hints = false;
        for &(offset, is_likely) in self.hints.get(&index.index()).into_iter().flatten() {
            let at = func.head.span.start.saturating_add(offset);
            match func.body.instrs.binary_search_by_key(&at, |instr| instr.at) {
                Ok(position) => func.body.instrs[position].set_hint(is_likely),
                Err(_) => has_lost_hints = true,
            }
        }
        Body { func, error, has_lost_hints }
    }

    /// The initial value of a global. It has been read once, so it is well formed.
    pub fn initial_value(&self, global: &Global) -> Expr {
        if global.head.imported {
            return Expr::default();
        }
        let mut reader = Reader::new(self.binary, global.head.span, self.settings);
        reader.reserve_instrs();
        reader.global_type().and_then(|_| reader.constant()).unwrap_or_default()
    }

    /// Puts every body and initial value into the module. Fails with the binary's first fault.
    pub fn decode_bodies(&mut self) -> Result<(), Box<Malformed>> {
        let mut globals = std::mem::take(&mut self.module.globals);
        self.threads().batches_mut(&mut globals, |globals| {
            globals.iter_mut().for_each(|global| global.init = self.initial_value(global));
        });
        self.module.globals = globals;
        let funcs = &self.module.funcs[self.bodies.clone()];
        let batches = self.threads().batches(funcs, |first, batch| {
            let indices = (self.bodies.start + first..).take(batch.len());
            indices.map(|index| self.body(FuncIdx(index as u32))).collect::<Vec<_>>()
        });
        for (index, body) in self.bodies.clone().zip(batches.into_iter().flatten()) {
            if let Some(error) = body.error {
                return Err(error);
            }
            self.module.funcs[index] = body.func;
            self.has_lost_hints |= body.has_lost_hints;
        }
        self.pad_text();
        self.error.clone().map_or(Ok(()), Err)
    }

    /// Bodies that are decoded from now on have no branch hints.
    pub fn forget_hints(&mut self) {
        self.hints.clear();
    }

    /// Makes the text as long as the binary, for a phase that looks up the token at a position.
    pub fn pad_text(&mut self) {
        let missing = (self.binary.len() + 1).saturating_sub(self.text.len());
        self.text.push_str(&" 0".repeat(missing.div_ceil(2)));
    }

    fn reader(&self, span: Span) -> Reader<'a> {
        let mut reader = Reader::new(self.binary, span, self.settings);
        reader.may_name_data = self.data_count.is_some();
        reader
    }

    fn read_branch_hints(&mut self) {
        let sections = self.sections.iter();
        for section in sections.filter(|section| section.custom_name() == Some(BRANCH_HINT_SECTION))
        {
            let mut read = || {
                for func in wasmparser::BranchHintSectionReader::new(section.reader())? {
                    let func = func?;
                    self.has_lost_hints |= !self.bodies.contains(&(func.func as usize));
                    let hints = self.hints.entry(func.func as usize).or_default();
                    for hint in func.hints {
                        hints.push(hint.map(|hint| (hint.func_offset, hint.taken))?);
                    }
                }
                Ok::<(), wasmparser::Error>(())
            };
            let is_damaged = read().is_err();
            self.has_lost_hints |= is_damaged;
        }
    }
}
