//! Reads and validates one module of a script.

use std::borrow::Cow;

use foldhash::HashMap;

use super::command::{Claim, ModuleForm, Source};
use super::messages;
use crate::ast::{Export, ExternKind, Module};
use crate::base::{Offset, Span};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::{self, Analysis, Mentions, Options};
use crate::language::Op;
use crate::semantics::link;
use crate::semantics::validate::Types;

/// A valid module.
pub(super) struct Loaded<'t> {
    /// What the positions in `module` point into.
    pub text: Cow<'t, str>,
    pub module: Module,
    pub types: Types,
    pub exports: HashMap<String, Export>,
    pub place: Place,
}

/// Where a module's text is in the script.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// It starts here.
    Inline(Offset),
    /// It is hidden in strings, so this stands for all of it.
    Hidden(Span),
    /// It is built in.
    Nowhere,
}

pub(super) struct Refusal {
    /// Malformed or invalid.
    pub phase: Claim,
    /// Never empty, and placed in the script.
    pub errors: Vec<Diagnostic>,
}

/// `None` for a valid component, into which we cannot look.
pub(super) fn load<'t>(
    form: &'t ModuleForm,
    options: &Options,
) -> Result<Option<Loaded<'t>>, Refusal> {
    let hidden = Place::Hidden(form.keyword);
    let (place, loaded) = match &form.source {
        Source::Inline(text) => {
            let place = Place::Inline(form.span.start);
            (place, load_text(text, place, options))
        }
        Source::Binary(bytes) => (hidden, load_binary(bytes, hidden, options).map(Some)),
        Source::Quote(bytes) => match str::from_utf8(bytes) {
            Ok(text) => (hidden, load_text(text, hidden, options)),
            Err(_) => {
                let errors = vec![messages::quote_is_not_utf8(form.keyword)];
                return Err(Refusal { phase: Claim::Malformed, errors });
            }
        },
    };
    loaded.map_err(|mut refusal| {
        refusal.errors.iter_mut().for_each(|error| place.move_into_script(error));
        refusal
    })
}

pub(super) fn load_text<'t>(
    text: &'t str,
    place: Place,
    options: &Options,
) -> Result<Option<Loaded<'t>>, Refusal> {
    let options = Options { validate: true, ..options.clone() };
    let analysis = Analysis::new(text, &options, Mentions::Skip);
    let errors = match analysis.parsed.opaque {
        Some(_) => match driver::assemble(text, &options) {
            Ok(_) => return Ok(None),
            Err(error) => error.diagnostics().to_vec(),
        },
        None if analysis.has_errors() => analysis.diagnostics,
        None => {
            let Analysis { parsed, types, .. } = analysis;
            return Ok(Some(Loaded::new(text.into(), parsed.module, types, place)));
        }
    };
    let is_well_formed = driver::assemble(text, &Options { validate: false, ..options }).is_ok();
    Err(Refusal { phase: if is_well_formed { Claim::Invalid } else { Claim::Malformed }, errors })
}

fn load_binary<'t>(bytes: &[u8], place: Place, options: &Options) -> Result<Loaded<'t>, Refusal> {
    let decoded =
        driver::check_embedded_binary(bytes, Span::at(0), options.features).map_err(|errors| {
            let is_malformed = errors[0].code == Code::MalformedBinary;
            Refusal { phase: if is_malformed { Claim::Malformed } else { Claim::Invalid }, errors }
        })?;
    let types = Types::new(&decoded.module);
    Ok(Loaded::new(decoded.text.into(), decoded.module, types, place))
}

impl<'t> Loaded<'t> {
    fn new(text: Cow<'t, str>, module: Module, types: Types, place: Place) -> Loaded<'t> {
        let exports = link::exports(&text, &module).into_iter();
        let exports = exports.map(|(name, &export)| (name.into_owned(), export)).collect();
        Loaded { text, module, types, exports, place }
    }

    /// The tables and memories that its code may grow.
    pub fn grown_items(&self) -> impl Iterator<Item = (ExternKind, u32)> {
        let instrs = self.module.funcs.iter().flat_map(|func| &func.body.instrs);
        instrs.filter_map(|instr| match instr.op {
            Op::MemoryGrow => Some((ExternKind::Memory, instr.args[0])),
            Op::TableGrow => Some((ExternKind::Table, instr.args[0])),
            _ => None,
        })
    }
}

impl Place {
    pub fn of(self, span: Span) -> Span {
        match self {
            Place::Inline(start) => Span::new(start + span.start, start + span.end),
            Place::Hidden(whole) => whole,
            Place::Nowhere => Span::at(0),
        }
    }

    /// For a diagnostic about this module alone.
    pub fn move_into_script(self, error: &mut Diagnostic) {
        if let Place::Hidden(_) = self {
            error.labels.truncate(1);
            error.fixes.clear();
        }
        error.labels.iter_mut().for_each(|label| label.span = self.of(label.span));
        let edits = error.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        edits.for_each(|edit| edit.span = self.of(edit.span));
    }
}
