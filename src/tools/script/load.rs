//! Reads and validates one module of a script.

use std::borrow::Cow;

use foldhash::HashMap;

use super::command::{Claim, ModuleForm, Source};
use super::messages;
use crate::ast::{Decl, Export, ExternKind, Module, ValType};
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
    pub embedding: Embedding,
}

/// How a module's text is embedded in the script.
#[derive(Clone, Copy)]
pub(super) enum Embedding {
    /// The text stands in the script, and starts at this offset.
    Inline(Offset),
    /// The module is given as strings or as a binary file. This span stands for every place in it.
    Hidden(Span),
    /// The module is `spectest`, which is not in the script.
    BuiltIn,
}

pub(super) struct Refusal {
    /// Malformed or invalid.
    pub phase: Claim,
    /// Never empty, and placed in the script.
    pub errors: Vec<Diagnostic>,
}

/// Gives `None` for a valid component, whose imports and exports are not read.
pub(super) fn load<'t>(
    form: &'t ModuleForm,
    options: &Options,
) -> Result<Option<Loaded<'t>>, Refusal> {
    let hidden = Embedding::Hidden(form.keyword);
    let (embedding, loaded) = match &form.source {
        Source::Inline(text) => {
            let embedding = Embedding::Inline(form.span.start);
            (embedding, load_text(text, embedding, options))
        }
        Source::Binary(bytes) => (hidden, load_binary(bytes, hidden, options).map(Some)),
        Source::Quote { text, spaced } => match str::from_utf8(text) {
            Ok(text) => (hidden, load_quote(text, spaced, hidden, options)),
            Err(_) => {
                let errors = vec![messages::quote_is_not_utf8(form.keyword)];
                return Err(Refusal { phase: Claim::Malformed, errors });
            }
        },
    };
    loaded.map_err(|mut refusal| {
        refusal.errors.iter_mut().for_each(|error| embedding.move_into_script(error));
        refusal
    })
}

/// If the text is malformed only because no space separates its strings, as in
/// `"(func" "nop)"`, the error says so.
fn load_quote<'t>(
    text: &'t str,
    spaced: &[u8],
    embedding: Embedding,
    options: &Options,
) -> Result<Option<Loaded<'t>>, Refusal> {
    load_text(text, embedding, options).map_err(|mut refusal| {
        if refusal.phase == Claim::Malformed
            && str::from_utf8(spaced).is_ok_and(|spaced| is_well_formed(spaced, options))
        {
            refusal.errors[0]
                .notes
                .push("the strings of `quote` are joined without a space".into());
        }
        refusal
    })
}

fn is_well_formed(text: &str, options: &Options) -> bool {
    driver::assemble(text, &Options { validate: false, ..options.clone() }).is_ok()
}

pub(super) fn load_text<'t>(
    text: &'t str,
    embedding: Embedding,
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
            return Ok(Some(Loaded::new(text.into(), parsed.module, types, embedding)));
        }
    };
    let phase = if is_well_formed(text, &options) { Claim::Invalid } else { Claim::Malformed };
    Err(Refusal { phase, errors })
}

fn load_binary<'t>(
    bytes: &[u8],
    embedding: Embedding,
    options: &Options,
) -> Result<Loaded<'t>, Refusal> {
    let decoded =
        driver::check_embedded_binary(bytes, Span::at(0), options.features).map_err(|errors| {
            let is_malformed = errors[0].code == Code::MalformedBinary;
            Refusal { phase: if is_malformed { Claim::Malformed } else { Claim::Invalid }, errors }
        })?;
    let types = Types::new(&decoded);
    Ok(Loaded::new(" 0".repeat(bytes.len() / 2 + 1).into(), decoded, types, embedding))
}

impl<'t> Loaded<'t> {
    fn new(text: Cow<'t, str>, module: Module, types: Types, embedding: Embedding) -> Loaded<'t> {
        let exports = link::exports(&module).into_iter();
        let exports = exports.map(|(name, export)| (name.into_owned(), export.clone())).collect();
        Loaded { text, module, types, exports, embedding }
    }

    /// The types that an action on `export` takes and gives.
    pub fn action_type(&self, export: &Export) -> (Vec<ValType>, Vec<ValType>) {
        let index = export.item.value.unwrap_or_default() as usize;
        let types = |decls: &[Decl]| decls.iter().map(|decl| decl.ty).collect();
        match export.kind {
            ExternKind::Func => {
                let ty = self.module.funcs[index].ty.as_ref();
                let signature = ty.and_then(|ty| self.module.signature(ty));
                signature.map(|it| (types(&it.params), types(&it.results))).unwrap_or_default()
            }
            ExternKind::Global => {
                (Vec::new(), Vec::from_iter(self.module.globals[index].ty.map(|it| it.ty)))
            }
            ExternKind::Table | ExternKind::Memory | ExternKind::Tag => Default::default(),
        }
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

impl Embedding {
    /// The span in the script for a span of the module's text.
    pub fn span(self, span: Span) -> Span {
        match self {
            Embedding::Inline(start) => Span::new(start + span.start, start + span.end),
            Embedding::Hidden(whole) => whole,
            Embedding::BuiltIn => Span::at(0),
        }
    }

    /// Moves the spans of a diagnostic about this module alone.
    pub fn move_into_script(self, error: &mut Diagnostic) {
        if let Embedding::Hidden(_) = self {
            error.labels.truncate(1);
            error.fixes.clear();
        }
        error.labels.iter_mut().for_each(|label| label.span = self.span(label.span));
        let edits = error.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        edits.for_each(|edit| edit.span = self.span(edit.span));
    }
}
