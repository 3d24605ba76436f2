//! Parses, resolves and validates a text, and keeps all that was learnt. Every tool starts here.

use crate::ast::{Module, ValType};
use crate::diagnostics::{self, Diagnostic, Error, Explainer};
use crate::driver::Options;
use crate::language::{Dialect, Features};
use crate::semantics::lint::{self, Lint};
use crate::semantics::resolve::{self, Names, debug_names};
use crate::semantics::validate::{self, Context, Findings, ImpossibleCast, Types};
use crate::semantics::{Program, draft};
use crate::syntax::{Tree, parse};

/// Whether to record where each index and name is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mentions {
    Skip,
    Record,
}

pub(crate) struct Analysis<'a> {
    pub text: &'a str,
    pub features: Features,
    pub dialect: Dialect,
    /// The module, resolved as far as it could be.
    pub parsed: parse::Output,
    pub names: Names<'a>,
    /// Empty if validation was not asked for and there is no error to advise on.
    pub types: Types,
    impossible_casts: Vec<ImpossibleCast>,
    /// The errors, in text order. The caller adds the warnings that it wants.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Analysis<'a> {
    pub fn new(text: &'a str, options: &Options, mentions: Mentions) -> Analysis<'a> {
        let Options { features, dialect, .. } = *options;
        let mentions = mentions == Mentions::Record;
        let settings = parse::Settings { features, dialect, mentions, code: parse::Code::Parse };
        let mut parsed = parse::parse(text, settings);

        let is_draft = dialect == Dialect::GcDraft;
        let draft_errors =
            if is_draft { draft::before_resolving(&mut parsed.module) } else { Vec::new() };
        let (names, name_errors) = resolve::resolve(text, &mut parsed, dialect);
        if is_draft {
            draft::open_all_types(&mut parsed.module);
        }

        // Advice on an error needs types, and so does the encoding of the draft's casts.
        let validates =
            options.validate || is_draft || !parsed.errors.is_empty() || !name_errors.is_empty();
        let code = options.names.then_some(parse::Code::Parse);
        let types = types_and_debug_names(text, &mut parsed.module, validates, code);
        let context = validates.then(|| Context::new(&parsed.module, &types, features));
        let mut findings = context.as_ref().map(validate::validate).unwrap_or_default();

        if !options.validate {
            (findings.module_errors, findings.code_errors) = Default::default();
        }
        findings.module_errors.extend(draft_errors);
        let program = Program {
            text,
            features,
            dialect,
            module: &parsed.module,
            parsed: &parsed,
            names: &names,
            types: &types,
        };
        let diagnostics = diagnostics::errors(program, &name_errors, &findings, options.is_joined);
        let Findings { impossible_casts, inferred_casts, .. } = findings;
        if is_draft && options.encoding == Dialect::Standard {
            draft::standardise(&mut parsed.module, &types, inferred_casts);
        }
        Analysis { text, features, dialect, parsed, names, types, impossible_casts, diagnostics }
    }

    pub fn module(&self) -> &Module {
        &self.parsed.module
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn program(&self) -> Program<'_> {
        let Analysis { text, features, dialect, ref parsed, ref names, ref types, .. } = *self;
        Program { text, features, dialect, module: &parsed.module, parsed, names, types }
    }

    /// The lints of every command.
    pub fn default_lints(&self) -> Vec<Lint> {
        lint::default_lints(self.program(), &self.impossible_casts)
    }

    /// What a [`Checker`](validate::Checker) needs, to go through a function again.
    pub fn context(&self) -> Context<'_> {
        Context::new(self.module(), &self.types, self.features)
    }

    pub fn explainer(&self) -> Explainer<'_> {
        Explainer::new(self.text, self.module(), &self.types)
    }
}

/// The two steps after resolving, side by side. Returns the canonical types if `needs_types`. Gives
/// the module its debug names if `names_of` says how much of it was parsed.
pub(super) fn types_and_debug_names(
    text: &str,
    module: &mut Module,
    needs_types: bool,
    names_of: Option<parse::Code>,
) -> Types {
    let (types, names) = module.threads.join(
        || needs_types.then(|| Types::new(module)),
        || names_of.map(|code| debug_names::of_module(text, module, code)),
    );
    module.debug_names = names.unwrap_or_default();
    types.unwrap_or_default()
}

/// A value type by itself, as a command line gives one. Names in it are not resolved.
pub(crate) fn parse_val_type(text: &str) -> Result<ValType, Vec<Diagnostic>> {
    parse::parse_val_type(text).map_err(|errors| {
        errors.iter().map(|error| diagnostics::syntax_error(text, error)).collect()
    })
}

impl<'a> Tree<'a> {
    /// Reads a text.
    ///
    /// # Errors
    /// If a token is malformed or the parentheses do not balance.
    pub fn parse(text: &'a str) -> Result<Tree<'a>, Error> {
        Ok(Tree::strict(text)?)
    }
}
