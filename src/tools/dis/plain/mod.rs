//! Plain text: with indices in comments, in the formatter's style, and in the binary's order.
//!
//! Bodies are decoded as they are printed and the text is written in chunks, so neither all the
//! code nor all the text is ever in memory.

mod offsets;
mod stack;
mod window;

use stack::Stacks;

use super::print::{Bodies, Budget, Chunk, Field, Layout, PrintContext, Style};
use super::{DisassembleOptions, Failure, Sink, ids, input, messages, warnings};
use crate::ast::{ItemId, Module, PerItem};
use crate::base::{Offset, clip};
use crate::binary::decode::{Decoder, Extent, NameSource, SectionKind, Settings};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::binary::section_name;
use crate::language::{Features, Space};
use crate::semantics::validate::{Context, Types};

/// What is shown of a module.
#[derive(Default)]
pub(crate) struct View {
    pub part: Part,
    /// Whether to print each instruction's offset before it.
    pub offsets: bool,
    /// The features to validate with, if the types on the stack are printed after each instruction.
    pub stack: Option<Features>,
    /// Whether to fill in `Chunk::marks`.
    pub has_marks: bool,
    /// Whether the process exits afterwards. The module is then leaked, which is faster than
    /// dropping it.
    pub ends_process: bool,
    /// A limit on how much longer than its binary the text may be.
    pub budget: Option<Budget>,
}

#[derive(Default)]
pub(crate) enum Part {
    #[default]
    All,
    /// Everything but code and data.
    Skeleton,
    Funcs(Box<FindFuncs>),
    /// The function that contains an offset, with the instruction there marked.
    At(Pointer),
}

/// Gives the indices of some of a module's functions, or says which function is missing.
type FindFuncs = dyn Fn(&Module) -> Result<Vec<usize>, String> + Sync;

pub(crate) struct Pointer {
    pub offset: Offset,
    /// How many lines to show before and after the instruction. `None` for the default.
    pub context: Option<usize>,
    /// The instruction's line of source, which is printed beside the mark.
    pub source: Option<String>,
}

pub(super) fn write(
    binary: &[u8],
    options: &DisassembleOptions,
    view: &View,
    write: &mut Sink<Chunk>,
) -> Result<Vec<Diagnostic>, Failure> {
    let decoder = input::declarations(binary, settings(options, view))?;
    let (module, names) = (&decoder.module, &decoder.module.debug_names);
    let ids = PerItem::in_parallel(module.threads, |space| {
        let len = if names.has(space) { decoder.len(space) } else { 0 };
        ids::unique(&names.list(space, len), |_| None)
    });
    let cx = PrintContext::new(Style::Plain, module, names, &ids);
    let warnings = write_view(cx, &decoder, options, view, write);
    if view.ends_process {
        std::mem::forget((ids, decoder));
    }
    warnings
}

fn settings(options: &DisassembleOptions, view: &View) -> Settings {
    let has_only_funcs = matches!(view.part, Part::Funcs(_) | Part::At(_));
    let extent = match (has_only_funcs, options.fold || view.stack.is_some()) {
        (true, false) => Extent::Functions,
        // Tracking the types of values needs the types of the globals.
        (true, true) => Extent::KnownSections,
        (false, _) => Extent::AllSections,
    };
    let names = if options.names { NameSource::NameSectionAndSymbols } else { NameSource::None };
    Settings { extent, names, ..Settings::whole() }
}

fn write_view(
    cx: PrintContext,
    decoder: &Decoder,
    options: &DisassembleOptions,
    view: &View,
    write: &mut Sink<Chunk>,
) -> Result<Vec<Diagnostic>, Failure> {
    let (module, layout) = (&decoder.module, Layout::new(&options.format));
    let mut cx = cx.with_layout(&layout);
    cx.budget = view.budget.as_ref();
    cx.bodies = match view.part {
        Part::Skeleton => Bodies::Omitted(decoder),
        _ => Bodies::DecodedOnDemand(decoder),
    };
    let pointer = if let Part::At(pointer) = &view.part { Some(pointer) } else { None };
    // Only the program asks for comments, and other builds are smaller without their code.
    let has_comments =
        cfg!(feature = "cli") && (view.offsets || pointer.is_some() || view.stack.is_some());
    cx.has_marks = view.has_marks || has_comments;
    let types = view.stack.filter(|_| has_comments).map(|features| (Types::new(module), features));
    let typing = types.as_ref().map(|(types, features)| {
        (
            Context::new(module, types, *features),
            PrintContext::new(cx.style, module, cx.names, cx.ids),
        )
    });
    let mut stacks = typing.as_ref().map(|(typing, cx)| Stacks::new(decoder, typing, cx));

    let damage = |error| Failure::from(messages::malformed(error, decoder.binary));
    let fields = match &view.part {
        Part::All | Part::Skeleton => Ok(readable_fields(decoder)),
        Part::Funcs(find) => find(module).and_then(|funcs| fields_of(decoder, funcs)),
        Part::At(at) => func_at(decoder, at.offset).and_then(|func| fields_of(decoder, vec![func])),
    };
    // In a damaged binary, report the damage: the missing part may lie after it.
    let fields = fields
        .map_err(|message| decoder.error.as_deref().map_or(Failure::NoSuchPart(message), damage))?;

    let (mut error, mut has_lost_hints) = (None, module.has_lost_hints);
    cx.write_module(&fields, options.fold, &mut |mut chunk| {
        (error, has_lost_hints) = (chunk.error.take(), has_lost_hints || chunk.has_lost_hints);
        if has_comments {
            let binary_len = view.offsets.then_some(decoder.binary.len());
            chunk.text = offsets::annotate(&chunk, binary_len, pointer, stacks.as_mut());
        }
        write(chunk)
    });
    if let Some(error) = error.as_deref().or(decoder.error.as_deref()) {
        return Err(damage(error));
    }
    Ok(match view.part {
        Part::All => warnings::of_plain_text(module, has_lost_hints),
        _ => warnings::of_names(module),
    })
}

/// All the fields, except functions whose bodies come after the damage.
fn readable_fields(decoder: &Decoder) -> Vec<Field> {
    let mut fields = Field::all(&decoder.module);
    fields.retain(|field| match *field {
        Field::Item(ItemId { space: Space::Func, index }) => {
            decoder.bodies.contains(&(index as usize))
        }
        _ => true,
    });
    fields
}

/// The fields that declare `funcs`, each once and in the binary's order.
fn fields_of(decoder: &Decoder, mut funcs: Vec<usize>) -> Result<Vec<Field>, String> {
    funcs.sort_unstable();
    let field_of = |func: usize| {
        let item = ItemId::new(Space::Func, func);
        let mut imports = decoder.module.imports.iter();
        let import =
            imports.position(|import| import.items.iter().any(|one| ItemId::imported(one) == item));
        let body = decoder.bodies.contains(&func).then_some(Field::Item(item));
        import.map(Field::Import).or(body).ok_or_else(|| format!("function {func} has no body"))
    };
    let mut fields = funcs.into_iter().map(field_of).collect::<Result<Vec<_>, _>>()?;
    fields.dedup();
    Ok(fields)
}

/// The index of the function whose body has `offset`. If there is none, the error says what is there.
pub(crate) fn func_at(decoder: &Decoder, offset: Offset) -> Result<usize, String> {
    let funcs = &decoder.module.funcs[decoder.bodies.clone()];
    let position = funcs.partition_point(|func| func.head.span.end <= offset);
    // The size before a body belongs to its function too, and takes at most five bytes.
    if funcs.get(position).is_some_and(|func| {
        func.head.span.start <= offset.saturating_add(if position == 0 { 1 } else { 5 })
    }) {
        return Ok(decoder.bodies.start + position);
    }
    let section =
        decoder.sections.iter().find(|section| section.span.range().contains(&(offset as usize)));
    let place = match section.map(|section| section.kind) {
        Some(SectionKind::Known(section)) => {
            format!("in the {} section", section_name(section))
        }
        Some(SectionKind::Custom(name)) => format!("in the custom section `{}`", clip(name)),
        None if (offset as usize) < decoder.binary.len() => "in the header".to_owned(),
        None => format!("past the end, which is at {:#x}", decoder.binary.len()),
    };
    Err(format!("no function has the offset {offset:#x}: that is {place}"))
}
