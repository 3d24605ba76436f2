//! Parses, resolves and validates a text, and keeps all that was learnt. Every tool starts here.

use crate::ast::Module;
use crate::base::timing::{self, Phase};
use crate::diagnostics::{self, Code, Diagnostic, Explainer};
use crate::driver::Options;
use crate::language::{Dialect, Features};
use crate::semantics::draft;
use crate::semantics::resolve::{self, Names};
use crate::semantics::validate::{self, Context, Types};
use crate::syntax::parse;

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
    /// The module, resolved as far as it could be. Its diagnostics have moved to the list below.
    pub parsed: parse::Output,
    pub names: Names<'a>,
    /// Empty if validation was not asked for and there is no error to advise on.
    pub types: Types,
    /// In text order. Advice and lints are not among them yet.
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Analysis<'a> {
    pub fn new(text: &'a str, options: &Options, mentions: Mentions) -> Analysis<'a> {
        let mut analysis = Analysis::without_advice(text, options, mentions);
        if analysis.has_errors() {
            crate::diagnostics::migrations::advise(&mut analysis);
        }
        analysis
    }

    pub fn without_advice(text: &'a str, options: &Options, mentions: Mentions) -> Analysis<'a> {
        let Options { features, dialect, .. } = *options;
        let mut parsed = parse::parse(
            text,
            parse::Settings { features, dialect, mentions: mentions == Mentions::Record },
        );
        timing::finished(Phase::Parse);
        let mut diagnostics = std::mem::take(&mut parsed.diagnostics);
        let is_draft = dialect == Dialect::GcDraft;
        if is_draft {
            draft::before_resolving(text, &mut parsed.module, &mut diagnostics);
        }
        let mut later = Vec::new();
        let names = resolve::resolve(text, &mut parsed, dialect, &mut later);
        timing::finished(Phase::Resolve);
        if is_draft {
            draft::open_all_types(&mut parsed.module);
        }
        // The draft's casts cannot be encoded without knowing their operands' types.
        let validates = options.validate || is_draft;
        let has_errors = !diagnostics.is_empty() || !later.is_empty();
        let types =
            if validates || has_errors { Types::new(&parsed.module) } else { Types::default() };
        if validates {
            let findings =
                validate::validate(&Context::new(text, &parsed.module, &types, features));
            later.extend(findings.diagnostics.into_iter().filter(|_| options.validate));
            if is_draft && options.encoding == Dialect::Standard {
                draft::standardise(&mut parsed.module, &types, findings.inferred_casts);
            }
        }
        timing::finished(Phase::Validate);
        drop_echoes(&mut parsed, &mut later);
        diagnostics.append(&mut later);
        diagnostics::sort(&mut diagnostics);
        Analysis { text, features, dialect, parsed, names, types, diagnostics }
    }

    pub fn module(&self) -> &Module {
        &self.parsed.module
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// What a [`Checker`](validate::Checker) needs, to go through a function again.
    pub fn context(&self) -> Context<'_> {
        Context::new(self.text, self.module(), &self.types, self.features)
    }

    pub fn explainer(&self) -> Explainer<'_> {
        Explainer::new(self.text, self.module(), &self.types)
    }
}

/// Drops what the phases after parsing found only because some text was misread.
fn drop_echoes(parsed: &mut parse::Output, later: &mut Vec<Diagnostic>) {
    let damaged = &mut parsed.damaged;
    damaged.sort();
    damaged.dedup_by(|next, earlier| {
        let overlaps = next.start <= earlier.end;
        earlier.end = if overlaps { earlier.end.max(next.end) } else { earlier.end };
        overlaps
    });
    later.retain(|error| {
        let at = error.span().start;
        let is_damaged = damaged
            .get(damaged.partition_point(|span| span.end < at))
            .is_some_and(|span| span.start <= at);
        !(is_damaged || parsed.lost_declarations && error.code == Code::UndeclaredFunc)
    });
}

/// A value type by itself, as a command line gives one. Names in it are not resolved.
pub(crate) fn parse_val_type(text: &str) -> Result<crate::ast::ValType, Vec<Diagnostic>> {
    parse::parse_val_type(text)
}
