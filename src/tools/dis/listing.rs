//! The text of a binary, with the way back from a place in it to the binary.

use super::print::{Budget, Mark};
use super::{DisassembleOptions, Failure, View, component, messages, plain};
use crate::ast::DebugNames;
use crate::base::{Offset, Span};
use crate::binary::decode::{Decoder, Extent, Settings};
use crate::diagnostics::binary::function;
use crate::diagnostics::{Diagnostic, Result};

/// What a listing may spend on repeating long names and signatures: so much for each byte of the
/// binary, and so much in any case.
const BUDGET_PER_BYTE: usize = 32;
const BASE_BUDGET: usize = 1 << 20;

/// What `wgc dis` prints, so that the lines and columns of an error are those of its output.
///
/// The exception is a text out of all proportion to its binary, as when a function with a name of
/// 100 kB is called 100,000 times. Its listing has no long identifiers or signatures where they are
/// used, only where they are declared.
pub(crate) struct Listing {
    pub text: String,
    /// In text order.
    marks: Vec<Mark>,
    /// The first function with a body, and each body from there.
    bodies: (usize, Vec<Span>),
    names: DebugNames,
}

/// A position in a binary.
pub(crate) struct Location {
    /// Where the instruction starts, or else the item or module field.
    pub offset: Offset,
    /// The function around it, as a message calls it.
    pub func: Option<String>,
}

impl Listing {
    /// Everything in a component is at offset 0.
    pub fn new(binary: &[u8], options: &DisassembleOptions) -> Result<Listing> {
        if component::is_component(binary) {
            let text = component::text(binary, options)?;
            return Ok(Listing {
                text,
                marks: Vec::new(),
                bodies: (0, Vec::new()),
                names: DebugNames::default(),
            });
        }
        let (text, marks) = print(binary, options, true)?;
        let settings = Settings { extent: Extent::Functions, ..Settings::whole() };
        let Decoder { module, bodies, .. } = Decoder::new(binary, settings);
        let spans = module.funcs[bodies.clone()].iter().map(|func| func.head.span).collect();
        Ok(Listing { text, marks, bodies: (bodies.start, spans), names: module.debug_names })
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

    /// Where the text has the instruction or item that starts at `offset`, or else the last one before it.
    pub fn position_of(&self, offset: Offset) -> Offset {
        let before = self.marks.iter().rev().filter(|mark| mark.offset <= offset);
        before.max_by_key(|mark| mark.offset).map_or(0, |mark| mark.position as Offset)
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

/// The text of a module's [`Listing`] alone.
pub(crate) fn text(binary: &[u8], options: &DisassembleOptions) -> Result<String> {
    Ok(print(binary, options, false)?.0)
}

fn print(
    binary: &[u8],
    options: &DisassembleOptions,
    has_marks: bool,
) -> Result<(String, Vec<Mark>)> {
    let within = |budget| -> Result<_> {
        let (mut text, mut marks) = (String::new(), Vec::new());
        let view = View { has_marks, budget: Some(Budget::new(budget)), ..View::default() };
        let written = plain::write(binary, options, &view, &mut |chunk| {
            let moved = |&mark: &Mark| Mark { position: mark.position + text.len(), ..mark };
            marks.extend(chunk.marks.iter().map(moved));
            text.push_str(&chunk.text);
            true
        });
        written.map_err(Failure::into_error)?;
        Ok(((text, marks), view.budget.is_some_and(|budget| budget.is_exceeded())))
    };
    match within(binary.len().saturating_mul(BUDGET_PER_BYTE).saturating_add(BASE_BUDGET))? {
        (printed, false) => Ok(printed),
        // What a spent budget leaves out depends on the threads. Without a budget, all is left out.
        (_, true) => Ok(within(0)?.0),
    }
}
