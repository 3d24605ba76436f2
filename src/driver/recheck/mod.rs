//! After an edit inside one function's body, checks that body again and keeps the other diagnostics.
//!
//! The ordinary phases do the work, on a copy of the text in which most other bodies are blanked
//! (`blank.rs`). Every offset in the copy is that of the real text. If the edit may have changed
//! any diagnostic outside the body, the whole text is checked instead.
//!
//! The result is that of a full check, except that the offered repairs can differ. Here the search
//! for them has all its steps for the one body, and in a full check all errors share those steps.

mod blank;
mod change;
mod function;

use std::sync::{Mutex, PoisonError};

use change::Change;
use foldhash::HashMap;
use function::Function;

use super::project::Recheck;
use super::{Analysis, Mentions, ModuleId, Options};
use crate::base::{Offset, Span};
use crate::diagnostics::{self, Diagnostic};
use crate::semantics::lint::{Linter, may_exceed_size_limits};
use crate::syntax::balance::{self, Stretch};
use crate::syntax::parse;

/// A shorter text takes only a few milliseconds to check whole.
pub(crate) const MIN_RECHECKED_LEN: usize = 256 * 1024;

/// For a longer text, a second and a third copy would take too much memory.
const MAX_RECHECKED_LEN: usize = 256 << 20;

/// The last check of each large module of a project.
#[derive(Default)]
pub(crate) struct History(Mutex<HashMap<ModuleId, LastCheck>>);

impl Recheck for History {
    fn check(
        &self,
        module: ModuleId,
        text: &str,
        options: &Options,
    ) -> Option<(parse::Output, Vec<Diagnostic>)> {
        let all = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let last = all().remove(&module);
        (MIN_RECHECKED_LEN..MAX_RECHECKED_LEN).contains(&text.len()).then_some(())?;
        let result = last.and_then(|last| last.after_edit(text, options));
        let (last, parsed) = result.or_else(|| LastCheck::new(text, options))?;
        let diagnostics = last.diagnostics();
        all().insert(module, last);
        Some((parsed, diagnostics))
    }
}

impl std::fmt::Debug for History {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("History").finish_non_exhaustive()
    }
}

/// A text, and what was found in it.
pub(crate) struct LastCheck {
    text: String,
    options: Options,
    outline: Outline,
    funcs: Vec<Function>,
    /// The fields by their indentation, if some have unbalanced parentheses.
    stretches: Option<Vec<Stretch>>,
    /// The sorted offsets of the findings behind the errors.
    findings: Vec<Offset>,
    /// The errors, and all warnings other than `module_warnings`.
    diagnostics: Vec<Diagnostic>,
    /// The warnings that the module has whenever it has no error, such as of unused items. `None`
    /// if they are not known.
    module_warnings: Option<Vec<Diagnostic>>,
}

/// The facts that text in one body can change, and that decide the errors of other bodies.
#[derive(PartialEq, Eq)]
struct Outline {
    type_count: usize,
    func_count: usize,
    unbalanced_count: usize,
    may_lack_items: bool,
    may_lack_declarations: bool,
}

impl Outline {
    fn of(parse::Output { module, unbalanced, .. }: &parse::Output) -> Outline {
        Outline {
            type_count: module.types.len(),
            func_count: module.funcs.len(),
            unbalanced_count: unbalanced.len(),
            may_lack_items: module.may_lack_items,
            may_lack_declarations: module.may_lack_declarations,
        }
    }
}

impl LastCheck {
    /// Checks the whole text. `None` for a text whose check needs its binary.
    pub fn new(text: &str, options: &Options) -> Option<(LastCheck, parse::Output)> {
        let mut analysis = Analysis::new(text, &for_check(options), Mentions::Skip);
        if analysis.parsed.opaque.is_some() || may_exceed_size_limits(analysis.program()) {
            return None;
        }
        let errors = starts_of(&analysis.diagnostics);
        let linter = Linter::for_check(analysis.program(), &errors, &options.string_constants);
        let ((lints, module_lints), funcs) = analysis
            .module()
            .threads
            .join(|| linter.run_apart(&analysis.impossible_casts), || Function::all(&analysis));
        let module_warnings =
            errors.is_empty().then(|| diagnostics::warnings(analysis.program(), &module_lints));
        analysis.add_warnings(&lints);
        let Analysis { parsed, diagnostics, findings, .. } = analysis;
        let (text, options, outline) = (text.to_owned(), options.clone(), Outline::of(&parsed));
        let stretches = parsed.stretches.clone().filter(|_| !parsed.unbalanced.is_empty());
        let last = LastCheck {
            text,
            options,
            outline,
            funcs,
            stretches,
            findings,
            diagnostics,
            module_warnings,
        };
        Some((last, parsed))
    }

    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let module_warnings = self.module_warnings.iter().filter(|_| self.findings.is_empty());
        let mut all = Vec::from_iter(module_warnings.flatten().chain(&self.diagnostics).cloned());
        diagnostics::sort(&mut all);
        all
    }

    /// Checks the one body in which `text` differs. `None` if the text needs a full check.
    pub fn after_edit(
        mut self,
        text: &str,
        options: &Options,
    ) -> Option<(LastCheck, parse::Output)> {
        (self.options == *options).then_some(())?;
        let Some(change) = Change::between(&self.text, text) else {
            let parsed = self.analyse(&blank::all_but(text, &self.funcs, None), Span::at(0)).parsed;
            return Some((self, parsed));
        };
        let index = self.funcs.partition_point(|func| func.span.end <= change.old.start);
        let old_body = self.funcs.get(index)?.body_in(&self.text)?;
        (old_body.start <= change.old.start && change.old.end < old_body.end).then_some(())?;
        self.forget_body(old_body)?;
        self.apply(change, text);
        let body = self.funcs[index].body_in(text).filter(|it| it.start == old_body.start)?;

        let blanked = blank::all_but(text, &self.funcs, Some(index));
        let mut analysis = self.analyse(&blanked, body);
        let func = Function::new(&analysis, analysis.module().funcs.get(index)?);
        let is_same_function = func.is_separable && func.span == self.funcs[index].span;
        (is_same_function && self.changes_only(body, &analysis)).then_some(())?;
        analysis.diagnostics.retain(|error| holds(body, error.span().start));

        let has_errors = !analysis.diagnostics.is_empty();
        add_warnings_of_body(&mut analysis, body, options);
        self.diagnostics.append(&mut analysis.diagnostics);
        self.findings.extend(analysis.findings.iter().filter(|&&at| holds(body, at)));
        self.findings.sort_unstable();
        let old = std::mem::replace(&mut self.funcs[index], func);
        if has_errors {
            // `module_warnings` stay right if the body, once mended, has its old references.
            self.funcs[index].references = old.references;
        } else if self.funcs[index].references != old.references {
            self.module_warnings = None;
        }
        let is_complete = self.module_warnings.is_some() || !self.findings.is_empty();
        is_complete.then_some((self, analysis.parsed))
    }

    /// Runs the phases on a blanked text, for the errors in `body`.
    fn analyse<'a>(&self, blanked: &'a str, body: Span) -> Analysis<'a> {
        let Options { features, dialect, .. } = self.options;
        let settings = parse::Settings { features, dialect, ..parse::Settings::default() };
        // Finding the unbalanced fields again would take longer than the other phases together.
        let parsed = match &self.stretches {
            Some(stretches) if balance::is_plain_code(&blanked[body.range()]) => {
                parse::parse_stretches(blanked, settings, stretches.clone())
            }
            _ => parse::parse(blanked, settings),
        };
        Analysis::of_parsed(blanked, &for_check(&self.options), parsed, Some(body))
    }

    /// Whether `analysis` agrees with the last check outside `body`, and its errors in `body` are
    /// independent of the blanked code.
    fn changes_only(&self, body: Span, analysis: &Analysis) -> bool {
        let is_outside = |&&at: &&Offset| !holds(body, at) && !analysis.parsed.is_unbalanced_at(at);
        let own = analysis.diagnostics.iter().filter(|error| holds(body, error.span().start));
        // An edit of a declaration is offered only if it suits all code.
        let is_in_body = |span: Span| body.start <= span.start && span.end <= body.end;
        Outline::of(&analysis.parsed) == self.outline
            && analysis
                .findings
                .iter()
                .filter(is_outside)
                .eq(self.findings.iter().filter(is_outside))
            && are_own_errors(body, &analysis.findings, &analysis.diagnostics)
            && own.clone().flat_map(Diagnostic::edited_spans).all(is_in_body)
            && own.clone().all(|error| self.is_local(body, error))
    }

    /// Removes the findings and diagnostics of a body. `None` if a diagnostic spans this body and
    /// other code.
    fn forget_body(&mut self, body: Span) -> Option<()> {
        are_own_errors(body, &self.findings, &self.diagnostics).then_some(())?;
        let own =
            Vec::from_iter(self.diagnostics.extract_if(.., |it| holds(body, it.span().start)));
        self.findings.retain(|&at| !holds(body, at));
        self.module_warnings.take_if(|warnings| warnings.iter().any(|it| touches(it, body)));
        own.iter().all(|it| self.is_local(body, it)).then_some(())
    }

    /// Whether `diagnostic` points into no code other than `body`.
    fn is_local(&self, body: Span, diagnostic: &Diagnostic) -> bool {
        let is_in_code = |at: Offset| {
            let func = self.funcs.get(self.funcs.partition_point(|func| func.span.end <= at));
            func.is_some_and(|func| holds(func.code, at))
        };
        diagnostic.spans().all(|span| holds(body, span.start) || !is_in_code(span.start))
    }

    /// Takes the new text, and moves what follows the change.
    fn apply(&mut self, change: Change, text: &str) {
        self.text.replace_range(change.old.range(), &text[change.new.range()]);
        self.funcs.iter_mut().for_each(|func| func.apply(change));
        self.stretches.iter_mut().flatten().for_each(|it| it.span = change.moved_span(it.span));
        self.findings.iter_mut().for_each(|at| *at = change.moved(*at));
        let diagnostics = self.module_warnings.iter_mut().flatten().chain(&mut self.diagnostics);
        diagnostics
            .flat_map(Diagnostic::spans_mut)
            .for_each(|span| *span = change.moved_span(*span));
    }
}

fn for_check(options: &Options) -> Options {
    Options { validate: true, names: false, ..options.clone() }
}

/// Whether the findings in `body` are reported there, and no diagnostic from outside points into it.
fn are_own_errors(body: Span, findings: &[Offset], diagnostics: &[Diagnostic]) -> bool {
    let is_own = |diagnostic: &Diagnostic| holds(body, diagnostic.span().start);
    let has_error = diagnostics.iter().any(|it| it.is_error() && is_own(it));
    has_error == findings.iter().any(|&at| holds(body, at))
        && diagnostics.iter().all(|it| is_own(it) || !touches(it, body))
}

fn add_warnings_of_body(analysis: &mut Analysis, body: Span, options: &Options) {
    // An error past the end turns off the lints that would need every function's code.
    let errors = [starts_of(&analysis.diagnostics), vec![Offset::MAX]].concat();
    let linter = Linter::for_check(analysis.program(), &errors, &options.string_constants);
    let mut lints = linter.run(&analysis.impossible_casts, None);
    lints.retain(|lint| holds(body, lint.at));
    analysis.add_warnings(&lints);
}

fn starts_of(diagnostics: &[Diagnostic]) -> Vec<Offset> {
    diagnostics.iter().map(|it| it.span().start).collect()
}

fn holds(span: Span, at: Offset) -> bool {
    span.start <= at && at < span.end
}

fn touches(diagnostic: &Diagnostic, body: Span) -> bool {
    diagnostic.spans().any(|span| span.start < body.end && body.start < span.end)
}
