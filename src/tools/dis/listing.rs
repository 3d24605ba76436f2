//! The text of a binary, with the way back from a place in it to the binary.

use super::name_section::NameSection;
use super::print::Mark;
use super::{DisassembleOptions, Failure, View, component, messages, plain};
use crate::base::{Offset, Span};
use crate::binary::decode::{Decoded, Settings};
use crate::diagnostics::binary::function;
use crate::diagnostics::{Diagnostic, Result};

/// What `wgc dis` prints, so that the lines and columns of an error are those of its output.
pub(crate) struct Listing<'a> {
    pub text: String,
    /// In text order.
    marks: Vec<Mark>,
    /// The first function with a body, and each body from there.
    bodies: (usize, Vec<Span>),
    names: NameSection<'a>,
}

/// A place in a binary.
pub(crate) struct Location {
    /// Where the instruction starts, or else the item or module field.
    pub offset: Offset,
    /// The function around it, as a message calls it.
    pub func: Option<String>,
}

impl<'a> Listing<'a> {
    /// Everything in a component is at offset 0.
    pub fn new(binary: &'a [u8], options: &DisassembleOptions) -> Result<Listing<'a>> {
        if component::is_component(binary) {
            let text = component::text(binary, options)?;
            return Ok(Listing {
                text,
                marks: Vec::new(),
                bodies: (0, Vec::new()),
                names: NameSection::default(),
            });
        }
        let (mut text, mut marks) = (String::new(), Vec::new());
        let view = View { has_marks: true, ..View::default() };
        let written = plain::write(binary, options, &view, &mut |chunk| {
            marks.extend(
                chunk
                    .marks
                    .iter()
                    .map(|&mark| Mark { position: mark.position + text.len(), ..mark }),
            );
            text.push_str(&chunk.text);
            true
        });
        written.map_err(Failure::into_error)?;
        let Decoded { module, sections, bodies, .. } = Decoded::new(binary, Settings::default());
        let spans = module.funcs[bodies.clone()].iter().map(|func| func.head.span).collect();
        Ok(Listing {
            text,
            marks,
            bodies: (bodies.start, spans),
            names: NameSection::read(&sections),
        })
    }

    pub fn locate(&self, position: Offset) -> Location {
        let after = self.marks.partition_point(|mark| mark.position <= position as usize);
        let offset = self.marks[..after].last().map_or(0, |mark| mark.offset);
        let (first, bodies) = &self.bodies;
        let body = bodies.partition_point(|body| body.end <= offset);
        let is_inside = bodies.get(body).is_some_and(|body| body.start <= offset);
        Location {
            offset,
            func: is_inside
                .then_some((first + body) as u32)
                .map(|index| function(index, messages::function_id(index, &self.names).as_deref())),
        }
    }

    /// Says where in the binary a diagnostic about the text is. No file has that text, so fixes
    /// become advice.
    pub fn with_location(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic
            .notes
            .extend(diagnostic.fixes.drain(..).map(|fix| format!("in the text: {}", fix.message)));
        if self.marks.is_empty() {
            return diagnostic;
        }
        let Location { offset, func } = self.locate(diagnostic.span().start);
        let func = func.map(|func| format!(", in {func}")).unwrap_or_default();
        diagnostic
            .note(format!("this is at offset {offset:#x} of the binary{func}"))
            .at_offset(offset)
    }
}
