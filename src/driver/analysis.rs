//! The order of the phases, for a text and for a binary. Every tool starts here.
//!
//! A text is parsed and resolved, and a binary is decoded. From there both take the same steps:
//! canonical types, validation, and words for the errors. Encoding and lints follow on request.

use crate::ast::{Cast, DebugNames, Module, ValType};
use crate::base::{Offset, Span};
use crate::diagnostics::{self, Diagnostic, Error, Explainer};
use crate::driver::Options;
use crate::language::{Dialect, Features};
use crate::semantics::lint::{Lint, Linter};
use crate::semantics::resolve::{self, Names, TextNames};
use crate::semantics::validate::{self, Context, Findings, ImpossibleCast, Types};
use crate::semantics::{Program, draft};
use crate::syntax::{Tree, parse};

/// Whether to record where each index and name is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mentions {
    Skip,
    Record,
}

/// A module, and all that the phases have learnt about it.
pub(crate) struct Analysis<'a> {
    /// Empty for a decoded module.
    pub text: &'a str,
    pub features: Features,
    pub dialect: Dialect,
    /// The module, resolved as far as it could be.
    pub parsed: parse::Output,
    pub names: Names<'a>,
    /// Empty if validation was not asked for and there is no error to advise on.
    pub types: Types,
    pub(super) impossible_casts: Vec<ImpossibleCast>,
    /// The sorted offsets of the findings behind the errors of a text.
    pub(super) findings: Vec<Offset>,
    /// The errors, in text order. The caller adds the warnings that it wants.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Analysis<'a> {
    pub fn new(text: &'a str, options: &Options, mentions: Mentions) -> Analysis<'a> {
        let Options { features, dialect, .. } = *options;
        let mentions = mentions == Mentions::Record;
        let settings = parse::Settings { features, dialect, mentions, code: parse::Code::Parse };
        Analysis::of_parsed(text, options, parse::parse(text, settings), None)
    }

    /// Runs the phases after the parser. With a `focus`, only the errors in that span are wanted.
    pub(super) fn of_parsed(
        text: &'a str,
        options: &Options,
        mut parsed: parse::Output,
        focus: Option<Span>,
    ) -> Analysis<'a> {
        let dialect = options.dialect;
        let is_draft = dialect == Dialect::GcDraft;
        let draft_errors =
            if is_draft { draft::before_resolving(&mut parsed.module) } else { Vec::new() };
        let (names, name_errors) = resolve::resolve(text, &mut parsed, dialect);
        if is_draft {
            draft::open_all_types(&mut parsed.module);
        }

        // Advice on an error needs types, and so does the encoding of the draft's casts.
        let needs_types =
            options.validate || is_draft || !parsed.errors.is_empty() || !name_errors.is_empty();
        let (module, threads) = (&parsed.module, parsed.module.threads);
        let (types, debug_names) = threads.join(
            || if needs_types { Types::new(module) } else { Types::default() },
            || options.names.then(|| DebugNames::copy_of(&TextNames::all(text, module), threads)),
        );
        parsed.module.debug_names = debug_names.unwrap_or_default();
        let mut analysis = Analysis::unchecked(text, options, parsed, names, types);
        if !needs_types {
            return analysis;
        }
        let mut offsets = Vec::new();
        let inferred_casts = analysis.validate(|program, findings| {
            if !options.validate {
                (findings.module_errors, findings.code_errors) = Default::default();
            }
            findings.module_errors.extend(draft_errors);
            let request = diagnostics::Request {
                is_joined: options.is_joined,
                // The search judges an edit by the validator's findings.
                searches_repairs: options.repairs && options.validate,
                focus,
            };
            let errors;
            (errors, offsets) = diagnostics::errors(program, &name_errors, findings, request);
            errors
        });
        analysis.findings = offsets;
        if is_draft && options.encoding == Dialect::Standard {
            draft::standardise(&mut analysis.parsed.module, &analysis.types, inferred_casts);
        }
        analysis
    }

    /// Validates the module that was decoded from `binary`. Each error is a headline with its
    /// offset, since there is no text to quote.
    pub fn of_binary(binary: &[u8], module: Module, features: Features) -> Analysis<'static> {
        let (options, types) = (Options { features, ..Options::default() }, Types::new(&module));
        let parsed = parse::Output::of_module(module);
        let mut analysis = Analysis::unchecked("", &options, parsed, Names::default(), types);
        analysis
            .validate(|program, findings| diagnostics::headlines(program, findings, binary.len()));
        analysis
    }

    fn unchecked(
        text: &'a str,
        options: &Options,
        parsed: parse::Output,
        names: Names<'a>,
        types: Types,
    ) -> Analysis<'a> {
        let Options { features, dialect, .. } = *options;
        let (impossible_casts, findings, diagnostics) = Default::default();
        Analysis {
            text,
            features,
            dialect,
            parsed,
            names,
            types,
            impossible_casts,
            findings,
            diagnostics,
        }
    }

    /// Runs the validator, and has `word` turn its findings into errors. Returns the types that the
    /// validator inferred for the GC draft's casts.
    fn validate(
        &mut self,
        word: impl FnOnce(Program, &mut Findings) -> Vec<Diagnostic>,
    ) -> Vec<(Offset, Cast)> {
        let context = self.context();
        let mut findings = validate::validate(&context);
        let diagnostics = word(self.program(), &mut findings);
        let Findings { impossible_casts, inferred_casts, .. } = findings;
        (self.diagnostics, self.impossible_casts) = (diagnostics, impossible_casts);
        inferred_casts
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

    /// The lints of every command, with those about the module's `binary` if that is made already.
    pub fn lints(&self, binary: Option<&[u8]>) -> Vec<Lint> {
        Linter::new(self.program()).run(&self.impossible_casts, binary)
    }

    /// Words `lints`, and sorts them in among the errors.
    pub fn add_warnings(&mut self, lints: &[Lint]) {
        let warnings = diagnostics::warnings(self.program(), lints);
        self.diagnostics.extend(warnings);
        diagnostics::sort(&mut self.diagnostics);
    }

    /// What a [`Checker`](validate::Checker) needs, to go through a function again.
    pub fn context(&self) -> Context<'_> {
        Context::new(self.module(), &self.types, self.features)
    }

    pub fn explainer(&self) -> Explainer<'_> {
        Explainer::new(self.text, self.module(), &self.types)
    }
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
