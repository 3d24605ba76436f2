//! A whole module, in chunks of fields that are printed in parallel and given out in order.

use super::{Field, Mark, PrintContext, Printer, Style};
use crate::ast::WriteTypes;
use crate::binary::decode::Malformed;
use crate::language::{Features, Space};
use crate::semantics::validate::{Context, Types};
use crate::tools::dis::ids::{Id, Item};

/// About how many bytes of the binary make one chunk, and how many chunks wait in memory at once.
const CHUNK_SIZE: usize = 3000;
const CHUNKS_PER_ROUND: usize = 48;

/// About how many bytes of text a byte of a binary becomes.
const TEXT_PER_BYTE: usize = 20;

/// Also tells `wgc fmt` to leave the text alone.
const STABLE_MARKER: &str = " ;; wgc-fmt: off (stable text, version 1)";

#[derive(Default)]
pub(crate) struct Chunk {
    pub text: String,
    pub marks: Vec<Mark>,
    /// The fault in a body that this chunk stops at. No chunk with text follows it.
    pub error: Option<Box<Malformed>>,
    pub has_lost_hints: bool,
}

impl PrintContext<'_> {
    /// Gives the text to `write` for as long as that returns true. The text of a damaged binary
    /// lacks the module's `)`, so that it cannot be taken for the whole.
    pub fn write_module(self, fields: &[Field], fold: bool, write: &mut dyn FnMut(Chunk) -> bool) {
        let (text, module) = (&self.decoded.text, &self.decoded.module);
        let types = fold.then(|| Types::new(module));
        let folding =
            types.as_ref().map(|types| Context::new(text, module, types, Features::all()));
        let cx = PrintContext { folding: folding.as_ref(), ..self };

        let text = |text: &str| Chunk { text: text.to_owned(), ..Chunk::default() };
        if !write(text(&cx.header(fields.is_empty()))) {
            return;
        }
        let (mut ranges, mut start, mut size) = (Vec::new(), 0, 0);
        for (position, field) in fields.iter().enumerate() {
            size += field.size(cx.decoded);
            if size >= CHUNK_SIZE || position + 1 == fields.len() {
                ranges.push(start..position + 1);
                (start, size) = (position + 1, 0);
            }
        }
        for round in ranges.chunks(CHUNKS_PER_ROUND) {
            for mut chunk in
                cx.decoded.threads().map(round, |range| cx.chunk(fields, range.clone()))
            {
                let is_damaged = chunk.error.is_some();
                chunk.text.extend(is_damaged.then_some('\n'));
                if !write(chunk) || is_damaged {
                    return;
                }
            }
        }
        write(text(if cx.style == Style::Stable { "\n)\n" } else { "\n" }));
    }

    fn header(&self, is_empty: bool) -> String {
        let mut printer = self.printer();
        printer.open("module");
        printer.declare(self.names.module.map(Id::new).as_ref());
        match self.layout {
            Some(layout) => {
                layout.format_header(&printer.out, is_empty && self.decoded.error.is_none())
            }
            None => printer.out + STABLE_MARKER,
        }
    }

    fn chunk(&self, fields: &[Field], range: std::ops::Range<usize>) -> Chunk {
        let mut printer = self.printer();
        printer.out.reserve(CHUNK_SIZE * TEXT_PER_BYTE);
        for position in range {
            let field = fields[position];
            if self.style == Style::Stable {
                printer.line();
                printer.field(field);
                continue;
            }
            let is_func = matches!(field, Field::Item(Item { space: Space::Func, .. }));
            if position > 0
                && (is_func && self.bodies != super::Bodies::Omitted
                    || !fields[position - 1].is_same_kind(field))
            {
                printer.out.push('\n');
            }
            printer
                .plain_field(field, position + 1 == fields.len() && self.decoded.error.is_none());
            if printer.error.is_some() {
                break;
            }
        }
        let Printer { out, marks, error, has_lost_hints, .. } = printer;
        Chunk { text: out, marks, error, has_lost_hints }
    }
}

impl Printer<'_> {
    /// A field on lines of its own. The last one also closes the module.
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
            Field::Custom(..) | Field::Item(Item { space: Space::Elem | Space::Data, .. })
        );
        let is_folded = self.cx.folding.is_some()
            && matches!(field, Field::Item(Item { space: Space::Func, .. }));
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
            && layout.fits(1, self.out.len() - start)
        {
            return;
        }
        marks.iter_mut().for_each(|mark| mark.position -= start);
        // The formatter refuses only a text that nests too deeply or is too long, and that stays as it is.
        if let Ok(formatted) = layout.format_field(&self.out[start..], is_last, marks) {
            self.out.replace_range(start.., &formatted);
        }
        marks.iter_mut().for_each(|mark| mark.position += start);
    }
}
