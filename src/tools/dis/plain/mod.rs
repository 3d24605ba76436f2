//! Plain text: with indices in comments, in the formatter's style, and in the binary's order.
//!
//! Bodies are decoded as they are printed and the text is written in chunks, so neither all the
//! code nor all the text is ever in memory.

mod offsets;

use super::print::{Bodies, Budget, Chunk, Field, Layout, PrintContext, Style};
use super::{DisassembleOptions, Failure, Sink, ids, input, messages, warnings};
use crate::ast::{ExternKind, ItemId, Module, PerItem};
use crate::base::{Offset, clip, counted, nearest};
use crate::binary::decode::{Decoder, Extent, NameSource, SectionKind, Settings};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::binary::section_name;
use crate::language::Space;

/// What is shown of a module.
#[derive(Default)]
pub(crate) struct View {
    pub part: Part,
    /// Whether to print each instruction's offset before it.
    pub offsets: bool,
    /// Whether to fill in `Chunk::marks`.
    pub has_marks: bool,
    /// Whether the process exits afterwards. The module is then leaked, which is faster than
    /// dropping it.
    pub ends_process: bool,
    /// A limit on how much longer than its binary the text may be.
    pub budget: Option<Budget>,
}

#[derive(Default, PartialEq, Eq)]
pub(crate) enum Part {
    #[default]
    All,
    /// Everything but code and data.
    Skeleton,
    /// The function with this index, name or export.
    Func(String),
    /// The function that contains this offset, with the instruction there marked.
    At(Offset),
}

impl Part {
    pub fn is_one_func(&self) -> bool {
        matches!(self, Part::Func(_) | Part::At(_))
    }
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
    let extent = match (view.part.is_one_func(), options.fold) {
        (true, false) => Extent::Functions,
        // Folding tracks the types of values, so it needs the types of the globals.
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
    let pointed = if let Part::At(offset) = view.part { Some(offset) } else { None };
    cx.has_marks = view.has_marks || view.offsets || pointed.is_some();

    let damage = |error| Failure::from(messages::malformed(error, decoder.binary));
    let fields = match &view.part {
        Part::All | Part::Skeleton => Ok(readable_fields(decoder)),
        Part::Func(name) => func_named(&cx, decoder, name).map(|func| vec![field_of(module, func)]),
        Part::At(offset) => func_at(decoder, *offset).map(|func| vec![field_of(module, func)]),
    };
    // In a damaged binary, report the damage: the missing part may lie after it.
    let fields = fields
        .map_err(|message| decoder.error.as_deref().map_or(Failure::NoSuchPart(message), damage))?;

    let (mut error, mut has_lost_hints) = (None, module.has_lost_hints);
    cx.write_module(&fields, options.fold, &mut |mut chunk| {
        (error, has_lost_hints) = (chunk.error.take(), has_lost_hints || chunk.has_lost_hints);
        if view.offsets || pointed.is_some() {
            let binary_len = view.offsets.then_some(decoder.binary.len());
            chunk.text = offsets::annotate(&chunk, binary_len, pointed);
        }
        write(chunk)
    });
    if let Some(error) = error.as_deref().or(decoder.error.as_deref()) {
        return Err(damage(error));
    }
    let is_whole = view.part == Part::All;
    Ok(if is_whole { warnings::of_plain_text(module, has_lost_hints) } else { Vec::new() })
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

fn field_of(module: &Module, func: usize) -> Field {
    let item = ItemId::new(Space::Func, func);
    let mut imports = module.imports.iter();
    let import =
        imports.position(|import| import.items.iter().any(|one| ItemId::imported(one) == item));
    import.map_or(Field::Item(item), Field::Import)
}

/// Finds the function that `wanted` names. A number is an index. Anything else is an identifier,
/// with or without its `$`, or an export name.
fn func_named(cx: &PrintContext, decoder: &Decoder, wanted: &str) -> Result<usize, String> {
    let module = cx.module;
    let is_printable = |&func: &usize| {
        module
            .funcs
            .get(func)
            .is_some_and(|found| found.head.imported || decoder.bodies.contains(&func))
    };
    if let Ok(index) = wanted.parse::<usize>() {
        let count = counted(module.funcs.len(), "function");
        return Some(index)
            .filter(is_printable)
            .ok_or_else(|| format!("there is no function {index}: the module has {count}"));
    }
    let ids = (0..module.funcs.len()).filter_map(|func| {
        Some((cx.ids.get(ItemId::new(Space::Func, func))?.as_ref()?.token.as_str().into(), func))
    });
    let names = cx.names.list(Space::Func, module.funcs.len()).into_iter().enumerate();
    let exports = module.exports.iter().filter(|export| export.kind == ExternKind::Func);
    let known: Vec<(std::borrow::Cow<str>, usize)> =
        ids.chain(names.filter_map(|(func, name)| Some((name?.into(), func))))
            .chain(exports.filter_map(|export| {
                Some((export.name.as_str().into(), export.item.value? as usize))
            }))
            .collect();
    let spellings = [wanted, &format!("${wanted}"), wanted.strip_prefix('$').unwrap_or(wanted)];
    let found =
        spellings.iter().find_map(|spelling| known.iter().find(|(name, _)| name == spelling));
    found.map(|&(_, func)| func).filter(is_printable).ok_or_else(|| {
        let meant = nearest(wanted, known.iter().map(|(name, _)| name));
        let advice =
            meant.map(|name| format!("; did you mean `{}`?", clip(name))).unwrap_or_default();
        format!("no function is called `{}`{advice}", clip(wanted))
    })
}

fn func_at(decoder: &Decoder, offset: Offset) -> Result<usize, String> {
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
