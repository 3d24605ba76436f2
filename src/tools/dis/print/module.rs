//! Prints a whole module, in chunks of fields that are printed in parallel and written in order.

use std::ops::Range;

use super::{Field, Mark, PrintContext, Printer, Style};
use crate::ast::{ItemId, RecGroup, WriteTypes};
use crate::binary::decode::Malformed;
use crate::language::{Features, Space};
use crate::semantics::validate::{Context, Types};
use crate::tools::dis::Sink;
use crate::tools::dis::ids::Id;

/// About how many bytes of the source make one chunk, and how many chunks are printed at once.
const CHUNK_SIZE: usize = 3000;
const CHUNKS_PER_ROUND: usize = 32;

/// About how many bytes of text a byte of a binary becomes.
const TEXT_PER_BYTE: usize = 20;

/// The comment that marks stable text. It also tells `wgc fmt` to leave the text alone.
const STABLE_MARKER: &str = " ;; wgc-fmt: off (stable text, version 1)";

#[derive(Default)]
pub(crate) struct Chunk {
    pub text: String,
    pub marks: Vec<Mark>,
    /// The error in a body at which this chunk stops. No chunk with text follows.
    pub error: Option<Box<Malformed>>,
    pub has_lost_hints: bool,
}

/// What one chunk holds.
enum Piece {
    /// A range of positions in the list of fields.
    Fields(Range<usize>),
    /// Some types of a large `rec` group, which is the field at `position`.
    Members { position: usize, group: RecGroup, types: Range<usize> },
}

impl PrintContext<'_> {
    /// Passes the text to `write` in chunks, until `write` returns false. The text of a damaged
    /// binary lacks the module's `)`, so that it cannot be mistaken for a whole module.
    pub fn write_module(self, fields: &[Field], fold: bool, write: &mut Sink<Chunk>) {
        let module = self.module;
        let types = fold.then(|| Types::new(module));
        let folding = types.as_ref().map(|types| Context::new(module, types, Features::all()));
        let cx = PrintContext { folding: folding.as_ref(), ..self };

        let text = |text: &str| Chunk { text: text.to_owned(), ..Chunk::default() };
        if !write(text(&cx.header(fields.is_empty()))) {
            return;
        }
        let mut write_round = |chunks: Vec<Chunk>| {
            chunks.into_iter().all(|mut chunk| {
                let is_damaged = chunk.error.is_some();
                chunk.text.extend(is_damaged.then_some('\n'));
                write(chunk) && !is_damaged
            })
        };
        // One round is written while the next is printed.
        let (threads, pieces) = (module.threads, cx.pieces(fields));
        let is_whole = threads.enter(|| {
            let last = pieces.chunks(CHUNKS_PER_ROUND).try_fold(Vec::new(), |printed, round| {
                let print = || threads.map(round, |piece| cx.chunk(fields, piece));
                let (goes_on, next) = threads.join(|| write_round(printed), print);
                goes_on.then_some(next)
            });
            last.is_some_and(write_round)
        });
        if !is_whole {
            return;
        }
        write(text(if cx.style == Style::Stable { "\n)\n" } else { "\n" }));
    }

    fn header(&self, is_empty: bool) -> String {
        let mut printer = self.printer();
        printer.open("module");
        printer.declare(self.names.module().map(Id::new).as_ref());
        match self.layout {
            Some(layout) => layout.format_header(&printer.out, is_empty && !self.is_damaged()),
            None => printer.out + STABLE_MARKER,
        }
    }

    fn pieces(&self, fields: &[Field]) -> Vec<Piece> {
        let (mut pieces, mut start, mut size) = (Vec::new(), 0, 0);
        for (position, &field) in fields.iter().enumerate() {
            size += field.size(self.module);
            if let Some(group) = self.divisible_group(field) {
                pieces.push(Piece::Fields(start..position));
                let step = (group.len as usize * CHUNK_SIZE).div_ceil(group.span.range().len());
                pieces.extend(group.range().step_by(step).map(|first| Piece::Members {
                    position,
                    group,
                    types: first..group.range().end.min(first + step),
                }));
                (start, size) = (position + 1, 0);
            } else if size >= CHUNK_SIZE || position + 1 == fields.len() {
                pieces.push(Piece::Fields(start..position + 1));
                (start, size) = (position + 1, 0);
            }
        }
        pieces
    }

    /// The field's `rec` group, if it is large and can be printed in pieces. One `rec` may hold all
    /// the types of a program. It cannot be split if the formatter must lay it out.
    fn divisible_group(&self, field: Field) -> Option<RecGroup> {
        let Field::Group(index) = field else { return None };
        let group = self.module.groups[index];
        let is_large = group.len > 1 && group.span.range().len() > CHUNK_SIZE;
        (is_large && self.layout.is_some() && !self.has_marks).then_some(group)
    }

    fn chunk(&self, fields: &[Field], piece: &Piece) -> Chunk {
        let mut printer = self.printer();
        printer.out.reserve(CHUNK_SIZE * TEXT_PER_BYTE);
        let closes_module = |position| position + 1 == fields.len() && !self.is_damaged();
        match piece {
            Piece::Fields(range) if self.style == Style::Stable => {
                for &field in &fields[range.clone()] {
                    printer.line();
                    printer.field(field);
                }
            }
            Piece::Fields(range) => {
                for position in range.clone() {
                    printer.out.extend(self.has_blank_line(fields, position).then_some('\n'));
                    printer.plain_field(fields[position], closes_module(position));
                    if printer.error.is_some() {
                        break;
                    }
                }
            }
            Piece::Members { position, group, types } => {
                printer.members(*group, types.clone(), closes_module(*position));
            }
        }
        let Printer { out, marks, error, has_lost_hints, .. } = printer;
        Chunk { text: out, marks, error, has_lost_hints }
    }

    /// Whether a blank line goes before the field at `position`.
    fn has_blank_line(&self, fields: &[Field], position: usize) -> bool {
        let field = fields[position];
        let has_code = field.is_func() && !self.bodies.are_omitted();
        position > 0 && (has_code || !fields[position - 1].is_same_kind(field))
    }
}

impl Printer<'_> {
    /// Prints some `types` of a group, with `(rec` before the group's first and `)` after its last.
    fn members(&mut self, group: RecGroup, types: Range<usize>, closes_module: bool) {
        self.layout = self.cx.layout;
        if types.start == group.range().start {
            self.line();
            self.open("rec");
        }
        self.level += 1;
        for index in types.clone() {
            self.line();
            self.type_def(index);
        }
        if types.end == group.range().end {
            self.out.push_str(if closes_module { "))" } else { ")" });
        }
        self.wrap_line();
    }

    /// Prints a field on its own lines. The last field also closes the module.
    fn plain_field(&mut self, field: Field, is_last: bool) {
        let Some(layout) = self.cx.layout else { return };
        self.out.push_str(layout.line_break(1));
        let (start, first_mark) = (self.out.len(), self.marks.len());
        let print = |printer: &mut Self, layout| {
            (printer.layout, printer.needs_formatter) = (layout, false);
            (printer.line_start, printer.line_level) = (start, 1);
            printer.field(field);
            let is_last = is_last && printer.error.is_none();
            printer.out.extend(is_last.then_some(')'));
            is_last
        };
        let is_segment = matches!(
            field,
            Field::Custom(..) | Field::Item(ItemId { space: Space::Elem | Space::Data, .. })
        );
        let is_folded = self.cx.folding.is_some() && field.is_func();
        if !(is_segment || is_folded || self.cx.has_marks) {
            print(self, Some(layout));
            self.wrap_line();
            if !self.needs_formatter {
                return;
            }
            self.out.truncate(start);
        }
        let is_last = print(self, None);
        let marks = &mut self.marks[first_mark..];
        if is_segment
            && marks.is_empty()
            && !self.needs_formatter
            && (layout.fits(1, self.out.len() - start) || layout.wrap_data(&mut self.out, start))
        {
            return;
        }
        marks.iter_mut().for_each(|mark| mark.position -= start);
        // The formatter fails only on text that is too deeply nested or too long. Leave that
        // unformatted.
        if let Ok(formatted) = layout.format_field(&self.out[start..], is_last, marks) {
            self.out.replace_range(start.., &formatted);
        }
        marks.iter_mut().for_each(|mark| mark.position += start);
    }
}
