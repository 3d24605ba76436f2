//! Reads and validates the modules of a script.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::command::{Claim, Command, CommandKind, ModuleForm, Source, Subject};
use super::messages;
use super::plan::Surroundings;
use crate::ast::{Decl, Module, ValType};
use crate::base::{Offset, Span};
use crate::diagnostics::{Code, Diagnostic};
use crate::driver::{self, Analysis, Mentions, Options};
use crate::language::{Features, Op, Space};
use crate::semantics::link::{InstanceItem, ModuleIdx};
use crate::semantics::validate::Types;

/// The text of the module that every script can import from.
pub(crate) const SPECTEST: &str = include_str!("spectest.wat");

/// Every module of a script. All are loaded before any is linked, since the registry of types is
/// made of all of them at once.
#[derive(Default)]
pub(super) struct Modules<'t> {
    /// By [`ModuleIdx`].
    pub valid: Vec<Loaded<'t>>,
    pub spectest: Option<ModuleIdx>,
    /// The modules of the script's [`Surroundings`] by name, with `None` for one that was not read.
    pub outside: Vec<(&'t str, Option<ModuleIdx>)>,
    pub string_constants: Option<&'t str>,
    /// By the offset of the form's keyword.
    by_form: HashMap<Offset, Result<Option<ModuleIdx>, Refusal>>,
}

impl<'t> Modules<'t> {
    pub fn load(
        commands: &'t [Command],
        options: &Options,
        surroundings: &Surroundings<'t>,
    ) -> Modules<'t> {
        let mut modules =
            Modules { string_constants: surroundings.string_constants, ..Modules::default() };
        let everything = Options { features: Features::all(), ..Options::default() };
        let spectest = load_text(SPECTEST, Embedding::Outside, &everything);
        modules.spectest = spectest.ok().flatten().map(|loaded| modules.add(loaded));
        for outside in &surroundings.modules {
            let index = outside.read.map(|(text, module)| {
                let text = text.map_or_else(|| text_for_binary(module).into(), Cow::from);
                modules.add(Loaded::new(
                    text,
                    module.clone(),
                    Types::new(module),
                    Embedding::Outside,
                ))
            });
            modules.outside.push((outside.name, index));
        }
        modules.load_all(commands, options);
        modules
    }

    /// Gives `None` for a valid component.
    pub fn get(&self, form: &ModuleForm) -> Result<Option<ModuleIdx>, &Refusal> {
        self.by_form[&form.keyword.start].as_ref().copied()
    }

    fn load_all(&mut self, commands: &'t [Command], options: &Options) {
        for command in commands {
            match &command.kind {
                CommandKind::Module(form)
                | CommandKind::AssertModule { subject: Subject::Module(form), .. } => {
                    let repairs = options.repairs && matches!(command.kind, CommandKind::Module(_));
                    let options = &Options { repairs, ..options.clone() };
                    let module = load(form, options).map(|it| it.map(|loaded| self.add(loaded)));
                    self.by_form.insert(form.keyword.start, module);
                }
                CommandKind::Thread { commands, .. }
                | CommandKind::Script { commands, .. }
                | CommandKind::Input { commands, .. } => self.load_all(commands, options),
                _ => {}
            }
        }
    }

    fn add(&mut self, loaded: Loaded<'t>) -> ModuleIdx {
        self.valid.push(loaded);
        ModuleIdx(self.valid.len() - 1)
    }
}

/// A valid module.
pub(super) struct Loaded<'t> {
    /// The text that the offsets in `module` point into.
    pub text: Cow<'t, str>,
    pub module: Module,
    pub types: Types,
    /// The tables and memories that its code can grow.
    pub grown_items: HashSet<(Space, u32)>,
    pub embedding: Embedding,
}

/// How a module's text is embedded in the script.
#[derive(Clone, Copy)]
pub(crate) enum Embedding {
    /// The text stands in the script, and starts at this offset.
    Inline(Offset),
    /// The module is given as strings or as a binary file. This span stands for every place in it.
    Hidden(Span),
    /// The module is not in the script: it is `spectest`, or one of a project.
    Outside,
}

/// Why a module is not valid.
pub(super) struct Refusal {
    /// Malformed or invalid.
    pub phase: Claim,
    /// Never empty, and placed in the script.
    pub errors: Vec<Diagnostic>,
}

/// Gives `None` for a valid component, whose imports and exports are not read.
fn load<'t>(form: &'t ModuleForm, options: &Options) -> Result<Option<Loaded<'t>>, Refusal> {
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

fn load_text<'t>(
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
    Ok(Loaded::new(
        crate::diagnostics::binary::placeholder_text(bytes.len()).into(),
        decoded,
        types,
        embedding,
    ))
}

/// A text that holds every offset of the declarations of a decoded module.
fn text_for_binary(module: &Module) -> String {
    let heads = Space::MODULE.into_iter().flat_map(|space| module.heads(space));
    let ends = heads.map(|head| head.span.end).chain(module.exports.iter().map(|it| it.item.at));
    crate::diagnostics::binary::placeholder_text(ends.max().unwrap_or(0) as usize + 1)
}

impl<'t> Loaded<'t> {
    fn new(text: Cow<'t, str>, module: Module, types: Types, embedding: Embedding) -> Loaded<'t> {
        let instrs = module.funcs.iter().flat_map(|func| &func.body.instrs);
        let grown_items = instrs.filter_map(|instr| match instr.op {
            Op::MemoryGrow => Some((Space::Memory, instr.args[0])),
            Op::TableGrow => Some((Space::Table, instr.args[0])),
            _ => None,
        });
        Loaded { text, grown_items: grown_items.collect(), module, types, embedding }
    }

    /// The types that an action on an item of this module takes, and those that it gives.
    pub fn action_type(&self, item: InstanceItem) -> [Vec<ValType>; 2] {
        let (module, index) = (&self.module, item.index as usize);
        let types = |decls: &[Decl]| decls.iter().map(|decl| decl.ty).collect();
        match item.space {
            Space::Func => {
                let signature = module.funcs[index].ty.as_ref().and_then(|ty| module.signature(ty));
                signature.map(|it| [types(&it.params), types(&it.results)]).unwrap_or_default()
            }
            Space::Global => [Vec::new(), Vec::from_iter(module.globals[index].ty.map(|it| it.ty))],
            _ => Default::default(),
        }
    }
}

impl Embedding {
    /// The span in the script for a span of the module's text.
    pub fn span(self, span: Span) -> Span {
        match self {
            Embedding::Inline(start) => Span::new(start + span.start, start + span.end),
            Embedding::Hidden(whole) => whole,
            Embedding::Outside => Span::at(0),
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
