//! Checks each variant of some modules, and then their links.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::combinations::Combinations;
use super::other_arms::OtherArms;
use super::text::Joined;
use super::{ModuleId, Project};
use crate::ast::{Export, Module};
use crate::base::{MappedText, Threads};
use crate::diagnostics::{Diagnostic, sort};
use crate::driver::assemble::checked_with;
use crate::driver::{Analysis, Options};
use crate::semantics::Program;
use crate::semantics::lint::Lint;
use crate::syntax::conditional::Choice;

/// A module, checked under every choice of arms.
pub(super) struct Checked<'a> {
    pub joined: &'a Joined<'a>,
    /// What kept it from being checked.
    pub errors: Vec<Diagnostic>,
    pub combinations: Combinations<'a>,
    /// The position in `variants` for each combination.
    pub variant_of: Vec<usize>,
    /// Empty if there are `errors`.
    pub variants: Vec<Variant<'a>>,
}

/// A module under one choice of arms.
pub(super) struct Variant<'a> {
    pub text: MappedText<'a>,
    /// Without its code and data. `None` for a component or `(module binary …)`.
    pub interface: Option<Module>,
    /// By name, once another module imports from it.
    pub exports: OnceLock<HashMap<String, Export>>,
    /// Whether text that could not be read may have held exports.
    pub may_lack_exports: bool,
    /// In their files.
    pub diagnostics: Vec<Diagnostic>,
}

/// What a check gave.
pub(crate) struct Outcome {
    /// By file, and then in text order.
    pub diagnostics: Vec<Diagnostic>,
    /// How many variants the modules have between them.
    pub variants: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Links {
    Check,
    Skip,
}

impl Project<'_> {
    /// Every error and warning of every module, by file and then in text order.
    ///
    /// Each module is checked under every combination of values that its conditions can tell apart,
    /// and its imports are held against the exports of the others. See [`Project`] for an example.
    pub fn check(&self, options: &Options) -> Vec<Diagnostic> {
        self.check_modules(&Vec::from_iter(self.modules()), options, Links::Check).diagnostics
    }

    /// Like [`Project::check`], for some modules. It reads those that they import from or share a
    /// part with, and reports nothing about them.
    pub(crate) fn check_modules(
        &self,
        wanted: &[ModuleId],
        options: &Options,
        links: Links,
    ) -> Outcome {
        let parts = wanted.iter().flat_map(|&module| self.parts(module));
        let parts: HashSet<_> = parts.collect();
        let first: HashSet<ModuleId> =
            parts.into_iter().flat_map(|&part| self.modules_of(part)).copied().collect();
        let threads = self.threads();
        let joined: Vec<_> = self.modules().map(|_| OnceLock::new()).collect();
        let check = |module: ModuleId| {
            let joined = joined[module.index()].get_or_init(|| self.join(module));
            (module, self.check_variants(joined, &self.options_for(module, options), threads))
        };
        let mut all: HashMap<ModuleId, Checked> = threads.map(first, check).into_iter().collect();
        let mut diagnostics = self.merge(&all, wanted);
        if links == Links::Check {
            let mut importers = wanted.to_vec();
            // An export may be an import itself, so exporters bring their own exporters.
            while !importers.is_empty() {
                let exporters =
                    importers.iter().flat_map(|&module| self.exporters(module, &all[&module]));
                let new: HashSet<ModuleId> = exporters.filter(|it| !all.contains_key(it)).collect();
                importers = new.iter().copied().collect();
                all.extend(threads.map(new, check));
            }
            let errors = threads.map(wanted, |&module| self.link_errors(module, &all));
            diagnostics.extend(errors.into_iter().flatten());
        }
        sort(&mut diagnostics);
        Outcome {
            diagnostics,
            variants: wanted.iter().map(|module| all[module].variants.len()).sum(),
        }
    }

    pub(super) fn threads(&self) -> Threads {
        let combinations = self.variables().0.iter().map(|variable| variable.values.len());
        let len: usize = self.files.iter().map(|file| file.text.len()).sum();
        Threads::for_len(combinations.fold(len, usize::saturating_mul))
    }

    fn check_variants<'a>(
        &'a self,
        joined: &'a Joined<'a>,
        options: &Options,
        threads: Threads,
    ) -> Checked<'a> {
        let (combinations, errors) = match self.combinations(joined) {
            Ok(combinations) => (combinations, joined.errors.clone()),
            Err(error) => (
                Combinations::first(self.variables()),
                self.moved_to_files(&joined.text, vec![*error]),
            ),
        };
        let (choices, variant_of) =
            if errors.is_empty() { choices(joined, &combinations) } else { Default::default() };
        let variants = threads.map(&choices, |choice| self.check_variant(joined, choice, options));
        Checked { joined, errors, combinations, variant_of, variants }
    }

    pub(super) fn combinations(
        &self,
        joined: &Joined,
    ) -> Result<Combinations<'_>, Box<Diagnostic>> {
        let first = joined.conditionals.branches().next().map(|branch| branch.test);
        Combinations::new(
            self.variables(),
            joined.conditionals.variables(),
            first.unwrap_or_default(),
        )
    }

    fn check_variant<'a>(
        &self,
        joined: &'a Joined,
        choice: &Choice,
        options: &Options,
    ) -> Variant<'a> {
        let expanded = joined.expand(choice);
        let arms = OtherArms::new(joined, &expanded);
        let keep = |program: Program, lint: &Lint| !arms.excuse(program, lint);
        let Analysis { parsed, mut diagnostics, .. } =
            checked_with(&expanded.text.text, options, keep);
        diagnostics.iter_mut().for_each(|it| it.fixes.retain_mut(|fix| arms.vet(fix)));
        let mut module = parsed.module;
        let may_lack_exports =
            module.may_lack_items || module.may_lack_declarations || !parsed.unbalanced.is_empty();
        module.funcs.iter_mut().for_each(|func| func.body = Default::default());
        module.datas.clear();
        let diagnostics = self.moved_to_files(&expanded.text, diagnostics);
        // Variants can be many, and only links need more of one than its map.
        let (MappedText { text, map }, has_links) = (expanded.text, self.modules.len() > 1);
        Variant {
            diagnostics,
            interface: (has_links && parsed.opaque.is_none()).then_some(module),
            exports: OnceLock::new(),
            may_lack_exports,
            text: MappedText { text: if has_links { text } else { "".into() }, map },
        }
    }
}

/// The different choices of arms, and the position among them for each combination.
pub(super) fn choices(joined: &Joined, combinations: &Combinations) -> (Vec<Choice>, Vec<usize>) {
    let (mut choices, mut positions) = (Vec::new(), HashMap::default());
    let position_of = |combination| {
        let choice =
            joined.conditionals.choose(&|variable| combinations.value(combination, variable));
        *positions.entry(choice).or_insert_with_key(|choice| {
            choices.push(choice.clone());
            choices.len() - 1
        })
    };
    let variant_of = (0..combinations.count).map(position_of).collect();
    (choices, variant_of)
}
