//! AST to binary. For the same text, the bytes are those of the `wat` crate, except that the name
//! section comes before `producers` and `target_features`.
//!
//! The module must be resolved and free of syntax errors. It need not be valid.

mod code;
mod custom;
mod names;
mod sections;
mod short_cut;
mod sink;

pub(crate) use code::{Bodies, FuncLayout};
use names::EncodedNames;
use sink::Sink;
use wasm_encoder::{BranchHint, BranchHints, Encode, RawSection, SectionId};

use crate::ast::{CustomPosition, Func, Module, NAME_SECTION, NameSource, Section};
use crate::base::{Offset, Threads};
use crate::language::{Dialect, Op};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub encoding: Dialect,
    /// Whether to fill in [`Encoded::layout`].
    pub layout: bool,
}

#[derive(Default)]
pub(crate) struct Encoded {
    pub binary: Vec<u8>,
    /// The constructs that the chosen encoding cannot express. If there are any, the binary is
    /// unusable.
    pub errors: Vec<Unencodable>,
    pub layout: Layout,
}

/// Something that the GC draft has no encoding for.
pub(crate) struct Unencodable {
    pub at: Offset,
    pub what: Construct,
}

#[derive(Clone, Copy)]
pub(crate) enum Construct {
    Type,
    Instruction(Op),
    Final,
    /// A `br_on_cast` or `br_on_cast_fail` to a nullable type, whose failure type is non-null.
    NonNullBranch,
}

/// Where the code lies in the binary, for debug information.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// Where the code section's content starts, which is where DWARF counts addresses from.
    pub code_start: usize,
    pub funcs: Vec<FuncLayout>,
}

pub(crate) fn encode(module: &Module, settings: Settings) -> Encoded {
    let (encoder, threads) = (Encoder { module, settings }, module.threads);
    let (declarations, bodies) = threads.join(
        || encoder.declarations(Some(&module.debug_names)),
        || threads.batches(&module.funcs, |first, funcs| encoder.bodies(first, funcs)),
    );
    join(module, declarations, bodies)
}

/// The steps of [`encode`], for a caller that has only some of the code at a time.
#[derive(Clone, Copy)]
pub(crate) struct Encoder<'a> {
    pub module: &'a Module,
    pub settings: Settings,
}

/// Everything that does not depend on code.
pub(crate) struct EncodedDeclarations<'a> {
    /// One for each of [`Section::ALL`]. The id is `None` for a section that is left out.
    sections: Vec<(Option<SectionId>, Sink<'a>)>,
    names: EncodedNames,
}

impl<'a> Encoder<'a> {
    fn sink(self) -> Sink<'a> {
        Sink::new(self.module, self.settings.encoding)
    }

    pub fn declarations(self, names: Option<&impl NameSource>) -> EncodedDeclarations<'a> {
        let threads = self.module.threads;
        let sections = || {
            threads.map(&Section::ALL, |&(section, _)| {
                let mut sink = self.sink();
                (sink.section(section), sink)
            })
        };
        let names = || names.map(|names| EncodedNames::new(names, threads)).unwrap_or_default();
        let (sections, names) = threads.join(sections, names);
        EncodedDeclarations { sections, names }
    }

    /// The code of `funcs`, the first of which has the index `first`.
    pub fn bodies(self, first: usize, funcs: &[Func]) -> Bodies<'a> {
        code::bodies(self.sink(), first, funcs, self.settings.layout)
    }
}

impl Bodies<'_> {
    /// Adds the names of these functions' locals and labels, for a module that does not hold them.
    pub fn with_names(self, names: &impl NameSource) -> Self {
        Bodies { names: EncodedNames::new(names, Threads::One), ..self }
    }
}

/// Assembles the binary from its parts. `bodies` must cover all the functions, in order.
pub(crate) fn join(
    module: &Module,
    declarations: EncodedDeclarations,
    mut bodies: Vec<Bodies>,
) -> Encoded {
    /// Room for the ids and sizes of the sections.
    const HEADERS: usize = 1024;
    let EncodedDeclarations { sections, names } = declarations;
    let code_names =
        Vec::from_iter(bodies.iter_mut().map(|batch| std::mem::take(&mut batch.names)));
    let has_own_names = module.customs.iter().any(|custom| custom.name == NAME_SECTION);
    let runs = [&names].into_iter().chain(&code_names).filter(|_| !has_own_names);
    let names = names::section(&Vec::from_iter(runs));
    let sinks = bodies.iter().map(|batch| &batch.sink).chain(sections.iter().map(|(_, sink)| sink));
    let size = sinks.map(|sink| sink.bytes.len()).chain(names.iter().map(|piece| piece.len()));
    let mut binary = Vec::with_capacity(size.sum::<usize>() + HEADERS);
    binary.extend(wasm_encoder::Module::HEADER);
    let (mut errors, mut layout) = (Vec::new(), Layout::default());
    custom::append_all(module, CustomPosition::First, &mut binary);
    for ((section, _), (id, mut sink)) in Section::ALL.into_iter().zip(sections) {
        custom::append_all(module, CustomPosition::Before(section), &mut binary);
        if section == Section::Code {
            layout = append_code(module, &mut bodies, &mut binary);
        } else if let Some(id) = id
            .filter(|_| section != Section::DataCount || bodies.iter().any(|batch| batch.uses_data))
        {
            append(&RawSection { id: id.into(), data: &sink.bytes }, &mut binary);
        }
        errors.append(&mut sink.errors);
        custom::append_all(module, CustomPosition::After(section), &mut binary);
    }
    custom::append_all(module, CustomPosition::Last, &mut binary);
    if !names.is_empty() {
        let later = binary.split_off(custom::position_of_names(&binary));
        names.iter().for_each(|piece| binary.extend_from_slice(piece));
        binary.extend(later);
    }
    errors.extend(bodies.into_iter().flat_map(|batch| batch.sink.errors));
    Encoded { binary, errors, layout }
}

fn append(section: &impl wasm_encoder::Section, binary: &mut Vec<u8>) {
    section.append_to(binary);
}

/// Writes the branch hints and the code section. The batches are copied once, straight into place.
fn append_code(module: &Module, batches: &mut [Bodies], binary: &mut Vec<u8>) -> Layout {
    let mut hints = BranchHints::new();
    for (func, func_hints) in batches.iter().flat_map(|batch| &batch.hints) {
        hints.function_hints(
            func.0,
            func_hints.iter().map(|&(offset, likely)| BranchHint {
                branch_func_offset: offset,
                branch_hint_value: likely.into(),
            }),
        );
    }
    if !hints.is_empty() {
        append(&hints, binary);
    }
    let mut count = Vec::new();
    match module.funcs.iter().filter(|func| !func.head.imported).count() {
        0 => return Layout::default(),
        defined => defined.encode(&mut count),
    }
    binary.push(SectionId::Code.into());
    (count.len() + batches.iter().map(|batch| batch.sink.bytes.len()).sum::<usize>())
        .encode(binary);
    let mut layout = Layout { code_start: binary.len(), funcs: Vec::new() };
    binary.extend(count);
    for batch in batches {
        layout.funcs.extend(batch.layouts.drain(..).map(|func| func.shifted(binary.len())));
        binary.extend(&batch.sink.bytes);
    }
    layout
}
