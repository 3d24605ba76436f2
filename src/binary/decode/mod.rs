//! Decodes a binary into the AST.
//!
//! [`decode`] returns a whole module. A [`Decoder`] reads the declarations first and each
//! function's body on demand, so that a tool can process one function at a time. Every position in
//! the module is a byte offset in the binary.
//!
//! `wasmparser` reads the integers and strings, and our own instruction table decodes the
//! instructions. The limits of engines are not enforced.

mod code;
mod custom;
mod error;
mod items;
mod names;
mod nesting;
mod reader;
mod sections;
mod short_cut;
mod types;

use std::mem;
use std::ops::Range;

use code::Scratch;
pub(crate) use error::{Malformed, Problem, Region};
use foldhash::HashMap;
pub(crate) use names::debug_names;
pub(crate) use nesting::{Framing, framing};
use reader::Reader;
pub(crate) use sections::{RawSection, SectionKind, split_sections};

use crate::ast::{DebugNames, Decl, Expr, Func, FuncIdx, Global, Idx, Module};
use crate::base::{Offset, Span, Threads};
use crate::language::{Dialect, Features, Space};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Decides whether certain bits of a memory access's alignment are flags, as some proposals
    /// define them. The decoder uses the features for nothing else.
    pub features: Features,
    pub encoding: Dialect,
    pub extent: Extent,
    pub names: NameSource,
    pub hints: Hints,
}

/// Which sections go into the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Only what is needed to print one function. Globals and segments are counted but not decoded.
    Functions,
    KnownSections,
    AllSections,
}

/// Where the module's debug names come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameSource {
    None,
    NameSection,
    /// In an object file, an item that the name section leaves out is named after its symbol.
    NameSectionAndSymbols,
}

/// Which branch hints are put on their instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hints {
    None,
    /// Only hints on `if` and `br_if`. Engines ignore the others, and the text format rejects them.
    OnBranches,
    All,
}

impl Settings {
    /// Everything that the binary holds.
    pub fn whole() -> Settings {
        Settings {
            features: Features::all(),
            encoding: Dialect::Standard,
            extent: Extent::AllSections,
            names: NameSource::NameSection,
            hints: Hints::All,
        }
    }

    /// Skips custom sections, because they cannot make a module invalid.
    pub fn for_validation() -> Settings {
        let (extent, names, hints) = (Extent::KnownSections, NameSource::None, Hints::None);
        Settings { extent, names, hints, ..Settings::whole() }
    }
}

/// Decodes a binary, or returns its first error. `binary` must be shorter than 4 GiB.
pub(crate) fn decode(binary: &[u8], settings: Settings) -> Result<Module, Box<Malformed>> {
    Decoder::new(binary, settings).finish()
}

/// A binary whose declarations have been decoded, up to any error.
pub(crate) struct Decoder<'a> {
    pub binary: &'a [u8],
    /// The declarations. Functions have no locals or code yet, and globals no initial values. A
    /// defined function's span is that of its body.
    pub module: Module,
    pub sections: Vec<RawSection<'a>>,
    /// The indices of the functions whose bodies were found.
    pub bodies: Range<usize>,
    /// The first error outside the bodies. `module` holds what precedes it.
    pub error: Option<Box<Malformed>>,
    /// The functions that the globals' initial values refer to.
    pub funcs_in_globals: Vec<FuncIdx>,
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
    /// The first error in the body. The code stops before it, and may leave blocks open.
    pub error: Option<Box<Malformed>>,
    /// Where the instruction with the error starts, or the body if the error is in its locals.
    pub last_instr: Offset,
    /// Whether a branch hint could not be attached to an instruction.
    pub has_lost_hints: bool,
    /// The types of the local declarations that have a count of zero.
    pub empty_local_runs: Vec<Decl>,
}

impl<'a> Decoder<'a> {
    /// Reads everything but the bodies of functions. `binary` is shorter than 4 GiB.
    pub fn new(binary: &'a [u8], settings: Settings) -> Decoder<'a> {
        let (sections, framing_error) = split_sections(binary);
        let mut decoder = Decoder::empty(binary, settings, sections.clone());
        let has_names = settings.names != NameSource::None;
        let (debug_names, outcome) = decoder.module.threads.join(
            || if has_names { debug_names(&sections) } else { DebugNames::default() },
            || decoder.declarations(framing_error),
        );
        (decoder.module.debug_names, decoder.error) = (debug_names, outcome.err());
        if settings.names == NameSource::NameSectionAndSymbols {
            names::add_symbols(&mut decoder.module, &sections);
        }
        if settings.hints != Hints::None {
            decoder.read_branch_hints();
        }
        if settings.extent == Extent::AllSections {
            decoder.read_custom_sections();
        }
        decoder
    }

    fn empty(binary: &'a [u8], settings: Settings, sections: Vec<RawSection<'a>>) -> Decoder<'a> {
        Decoder {
            binary,
            module: Module { threads: Threads::for_binary(binary), ..Module::default() },
            sections,
            bodies: 0..0,
            error: None,
            funcs_in_globals: Vec::new(),
            settings,
            data_count: None,
            unread: [0; _],
            hints: HashMap::default(),
        }
    }

    /// The number of items in a space, including those that were only counted.
    pub fn len(&self, space: Space) -> usize {
        self.module.len(space) + self.unread[space as usize]
    }

    /// Decodes one of [`Decoder::bodies`].
    pub fn body(&self, index: FuncIdx) -> Body {
        self.body_with(index, &mut Scratch::default())
    }

    /// Decodes a run of [`Decoder::bodies`], with one set of buffers.
    pub fn each_body(&self, indices: Range<usize>) -> impl Iterator<Item = Body> {
        let mut scratch = Scratch::default();
        indices.map(move |index| self.body_with(FuncIdx(index as u32), &mut scratch))
    }

    fn body_with(&self, index: FuncIdx, scratch: &mut Scratch) -> Body {
        let declared = &self.module.funcs[index.index()];
        let mut read = |has_access_flags| {
            let mut func = Func { head: declared.head, ty: declared.ty.clone(), ..Func::default() };
            let (mut reader, mut empty_local_runs) = (self.reader(func.head.span), Vec::new());
            reader.has_access_flags = has_access_flags;
            mem::swap(&mut reader.scratch, scratch);
            let error = reader.body(&mut func, &mut empty_local_runs).err();
            mem::swap(&mut reader.scratch, scratch);
            let error = error.map(|error| error.within(Region::Func(index)));
            Body {
                func,
                error,
                last_instr: reader.last_instr,
                has_lost_hints: false,
                empty_local_runs,
            }
        };
        let mut body = read(true);
        // Retry without the ordering and array flags: an invalid module may have an alignment so
        // large that its bits look like them.
        if body.error.is_some()
            && let retried @ Body { error: None, .. } = read(false)
        {
            body = retried;
        }
        body.has_lost_hints = !self.put_hints(index, &mut body.func);
        body
    }

    /// Decodes a global's initial value. [`Decoder::new`] has already checked that it is well
    /// formed.
    pub fn initial_value(&self, global: &Global) -> Expr {
        self.initial_value_with(global, &mut Scratch::default())
    }

    fn initial_value_with(&self, global: &Global, scratch: &mut Scratch) -> Expr {
        if global.head.imported {
            return Expr::default();
        }
        let mut reader = Reader::new(self.binary, global.head.span, self.settings);
        mem::swap(&mut reader.scratch, scratch);
        reader.reserve_instrs();
        let value = reader.global_type().and_then(|_| reader.constant()).unwrap_or_default();
        mem::swap(&mut reader.scratch, scratch);
        value
    }

    /// Gives each of `globals` its initial value.
    pub fn fill_in(&self, globals: &mut [Global]) {
        let scratch = &mut Scratch::default();
        globals.iter_mut().for_each(|it| it.init = self.initial_value_with(it, scratch));
    }

    /// Gives each of the module's globals its initial value.
    pub fn read_initial_values(&mut self) {
        let mut globals = mem::take(&mut self.module.globals);
        self.module.threads.batches_mut(&mut globals, |globals| self.fill_in(globals));
        self.module.globals = globals;
    }

    /// Decodes every body and initial value. Returns the module, or the binary's first error.
    pub fn finish(mut self) -> Result<Module, Box<Malformed>> {
        self.read_initial_values();
        let threads = self.module.threads;
        let batches = threads.batches(&self.module.funcs[self.bodies.clone()], |first, batch| {
            let first = self.bodies.start + first;
            Vec::from_iter(self.each_body(first..first + batch.len()))
        });
        let mut module = self.module;
        for (index, body) in self.bodies.zip(batches.into_iter().flatten()) {
            if let Some(error) = body.error {
                return Err(error);
            }
            module.funcs[index] = body.func;
            module.empty_local_runs.extend(body.empty_local_runs);
            module.has_lost_hints |= body.has_lost_hints;
        }
        self.error.map_or(Ok(module), Err)
    }

    fn reader(&self, span: Span) -> Reader<'a> {
        let mut reader = Reader::new(self.binary, span, self.settings);
        reader.may_name_data = self.data_count.is_some();
        reader
    }
}
