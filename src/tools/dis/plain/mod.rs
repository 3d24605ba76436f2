//! Plain text: with indices in comments, in the formatter's style, and in the binary's order.
//!
//! Bodies are decoded while they are printed, and the text leaves in chunks, so that neither the
//! module's code nor its text is ever in memory as a whole.

mod offsets;

use super::ids::{self, Item, PerItem};
use super::name_section::NameSection;
use super::print::{Bodies, Chunk, Field, Layout, PrintContext, Style};
use super::{DisassembleOptions, Failure, Sink, input, messages, warnings};
use crate::ast::ExternKind;
use crate::base::{Offset, Threads, clip, counted, nearest};
use crate::binary::decode::{Decoded, SectionKind, Settings, split_sections};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::binary::section_name;
use crate::language::Space;

/// What is shown of a module.
#[derive(Default)]
pub(crate) struct View {
    pub part: Part,
    /// Whether each instruction has its offset before it.
    pub offsets: bool,
    /// Whether chunks must come with their marks.
    pub has_marks: bool,
    /// Whether the process ends afterwards, which frees the module sooner than dropping it would.
    pub ends_process: bool,
}

#[derive(Default, PartialEq, Eq)]
pub(crate) enum Part {
    #[default]
    All,
    /// Everything but code and data.
    Skeleton,
    /// The function with this index, name or export.
    Func(String),
    /// The function around this offset, with the instruction there marked.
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
    // The names are read beside the decoder, and so would not wait for its check.
    input::admit(binary)?;
    // Folding follows the types of values, and so needs those of the globals.
    let is_for_code = view.part.is_one_func() && !options.fold;
    let (decoded, mut names) = Threads::for_binary(binary).join(
        || input::decode(binary, Settings { is_for_code, ..Settings::default() }),
        || NameSection::read(&if options.names { split_sections(binary).0 } else { Vec::new() }),
    );
    let mut decoded = decoded?;
    if options.fold {
        decoded.pad_text();
    }
    if options.names {
        names.add_symbols(&decoded);
    }
    let ids = PerItem::in_parallel(decoded.threads(), |space| {
        let len = if names.has_items(space) { decoded.len(space) } else { 0 };
        ids::unique(&names.of_items(space, len), |_| None)
    });
    let cx = PrintContext::new(Style::Plain, &decoded, &names, &ids);
    let warnings = write_view(cx, options, view, write);
    if view.ends_process {
        std::mem::forget((ids, names));
        std::mem::forget(decoded);
    }
    warnings
}

fn write_view(
    cx: PrintContext,
    options: &DisassembleOptions,
    view: &View,
    write: &mut Sink<Chunk>,
) -> Result<Vec<Diagnostic>, Failure> {
    let PrintContext { decoded, names, .. } = cx;
    let layout = Layout::new(&options.format);
    let mut cx = cx.with_layout(&layout);
    cx.bodies = if view.part == Part::Skeleton { Bodies::Omitted } else { Bodies::DecodedOnDemand };
    let pointed = if let Part::At(offset) = view.part { Some(offset) } else { None };
    cx.has_marks = view.has_marks || view.offsets || pointed.is_some();

    let damage = |error| Failure::from(messages::malformed(error, &decoded.sections));
    let fields = match &view.part {
        Part::All | Part::Skeleton => Ok(Field::all(decoded)),
        Part::Func(name) => func_named(&cx, name).map(|func| vec![field_of(decoded, func)]),
        Part::At(offset) => func_at(decoded, *offset).map(|func| vec![field_of(decoded, func)]),
    };
    // What is not found may lie beyond the damage.
    let fields = fields
        .map_err(|message| decoded.error.as_deref().map_or(Failure::NoSuchPart(message), damage))?;

    let (mut error, mut has_lost_hints) = (None, decoded.has_lost_hints);
    cx.write_module(&fields, options.fold, &mut |mut chunk| {
        (error, has_lost_hints) = (chunk.error.take(), has_lost_hints || chunk.has_lost_hints);
        if view.offsets || pointed.is_some() {
            let binary_len = view.offsets.then_some(decoded.binary.len());
            chunk.text = offsets::annotate(&chunk, binary_len, pointed);
        }
        write(chunk)
    });
    if let Some(error) = error.as_deref().or(decoded.error.as_deref()) {
        return Err(damage(error));
    }
    let is_whole = view.part == Part::All;
    Ok(if is_whole { warnings::of_plain_text(decoded, has_lost_hints, names) } else { Vec::new() })
}

fn field_of(decoded: &Decoded, func: usize) -> Field {
    let item = Item::new(Space::Func, func);
    let mut imports = decoded.module.imports.iter();
    let import =
        imports.position(|import| import.items.iter().any(|one| Item::imported(one) == item));
    import.map_or(Field::Item(item), Field::Import)
}

/// A number is an index. Anything else is an identifier, with or without its `$`, or an export.
fn func_named(cx: &PrintContext, wanted: &str) -> Result<usize, String> {
    let (module, text) = (&cx.decoded.module, &cx.decoded.text);
    let is_printable = |&func: &usize| {
        module
            .funcs
            .get(func)
            .is_some_and(|found| found.head.imported || cx.decoded.bodies.contains(&func))
    };
    if let Ok(index) = wanted.parse::<usize>() {
        let count = counted(module.funcs.len(), "function");
        return Some(index)
            .filter(is_printable)
            .ok_or_else(|| format!("there is no function {index}: the module has {count}"));
    }
    let ids = (0..module.funcs.len()).filter_map(|func| {
        Some((cx.ids.get(Item::new(Space::Func, func))?.as_ref()?.token.as_str().into(), func))
    });
    let names = cx.names.of_items(Space::Func, module.funcs.len()).into_iter().enumerate();
    let exports = module.exports.iter().filter(|export| export.kind == ExternKind::Func);
    let known: Vec<(std::borrow::Cow<str>, usize)> =
        ids.chain(names.filter_map(|(func, name)| Some((name?.into(), func))))
            .chain(exports.filter_map(|export| {
                Some((export.name.spelling(text), export.item.value? as usize))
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

fn func_at(decoded: &Decoded, offset: Offset) -> Result<usize, String> {
    let funcs = &decoded.module.funcs[decoded.bodies.clone()];
    let position = funcs.partition_point(|func| func.head.span.end <= offset);
    // The size before a body belongs to its function too, and takes at most five bytes.
    if funcs.get(position).is_some_and(|func| {
        func.head.span.start <= offset.saturating_add(if position == 0 { 1 } else { 5 })
    }) {
        return Ok(decoded.bodies.start + position);
    }
    let section =
        decoded.sections.iter().find(|section| section.span.range().contains(&(offset as usize)));
    let place = match section.map(|section| section.kind) {
        Some(SectionKind::Known(section)) => {
            format!("in the {} section", section_name(section))
        }
        Some(SectionKind::Custom(name)) => format!("in the custom section `{}`", clip(name)),
        None if (offset as usize) < decoded.binary.len() => "in the header".to_owned(),
        None => format!("past the end, which is at {:#x}", decoded.binary.len()),
    };
    Err(format!("no function has the offset {offset:#x}: that is {place}"))
}
