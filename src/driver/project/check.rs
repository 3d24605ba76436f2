//! Checks each variant of some modules, and then their links.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::combinations::Combinations;
use super::configurations::Configuration;
use super::declare::Undeclared;
use super::other_arms::OtherArms;
use super::text::Joined;
use super::{ModuleId, Project};
use crate::ast::Module;
use crate::base::{MappedText, Threads};
use crate::binary::decode::{self, decode};
use crate::diagnostics::{Code, Diagnostic, Fix, sort};
use crate::driver::assemble::checked_with;
use crate::driver::{Analysis, Mentions, Options};
use crate::semantics::Program;
use crate::semantics::lint::Lint;
use crate::syntax::parse;

/// A module, checked under every choice of arms.
pub(super) struct Checked<'a> {
    pub joined: &'a Joined<'a>,
    /// The errors of the text as it is written, which hold for every variant.
    pub errors: Vec<Diagnostic>,
    pub combinations: Combinations<'a>,
    /// For each combination, the position in `variants` of the variant that it selects.
    /// It is `None` if the module's condition excludes the combination.
    pub variant_of: Vec<Option<usize>>,
    /// The variants for the listed values. Empty if a part is a whole module.
    pub variants: Vec<Variant<'a>>,
    /// The other variants that a repair must suit. `None` if they were not checked: nothing needs a
    /// repair, the module has `errors`, or there are too many variants.
    pub unlisted: Option<Vec<Variant<'a>>>,
    /// The fix for every [`VariantRepair::Declare`] of the variants.
    pub declaration: Option<Fix>,
}

impl<'a> Checked<'a> {
    /// Whether the module's condition holds for none of the listed values.
    pub fn is_excluded(&self) -> bool {
        self.variants.is_empty() && !self.variant_of.is_empty()
    }

    /// The listed variants, and then the unlisted ones.
    pub fn all_variants(&self) -> impl Iterator<Item = &Variant<'a>> {
        self.variants.iter().chain(self.unlisted.iter().flatten())
    }
}

/// A module under one choice of arms.
pub(super) struct Variant<'a> {
    /// The first configuration that chooses these arms.
    pub configuration: Configuration,
    pub text: MappedText<'a>,
    /// The module without its code and data, for link checks. `None` for a component, for
    /// `(module binary …)`, and if the project has no other module.
    pub interface: Option<Module>,
    /// Whether text that could not be read may have held exports.
    pub may_lack_exports: bool,
    /// Whether `interface` was decoded from a binary, and `text` is empty.
    pub is_decoded: bool,
    /// With their spans in the project's files.
    pub diagnostics: Vec<(Diagnostic, VariantRepair)>,
}

/// What a variant would do about a diagnostic, if nothing else read its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum VariantRepair {
    None,
    /// Apply the diagnostic's first certain fix.
    Certain,
    /// Declare this function, along with those of the module's other variants.
    Declare(Undeclared),
    /// Apply a certain fix that would edit an annotation, or move text into or out of an arm.
    Uneditable,
}

/// The result of checking some modules.
#[derive(Default)]
pub(crate) struct Outcome {
    /// By file, and then in text order. A certain fix is right for every module and arm.
    pub diagnostics: Vec<Diagnostic>,
    /// The total number of the modules' listed variants.
    pub variants: usize,
    /// The modules whose condition holds for none of the listed values.
    pub excluded: Vec<ModuleId>,
    /// The errors that only unlisted variants have, if they have a certain fix.
    pub unlisted: Vec<Diagnostic>,
    /// For each error whose repair is not right for every module and arm, an error that says why.
    pub refusals: Vec<Diagnostic>,
}

/// Checks a module with the help of earlier checks. It is a trait so that a program which keeps no
/// history, such as the npm package, is linked without that code.
pub(in crate::driver) trait Recheck: Debug + Send + Sync + RefUnwindSafe {
    /// The declarations and the diagnostics of a module's text. `None` if it needs an ordinary check.
    fn check(
        &self,
        module: ModuleId,
        text: &str,
        options: &Options,
    ) -> Option<(parse::Output, Vec<Diagnostic>)>;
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
    /// and each import is checked against the exports of the module that it names. See [`Project`]
    /// for an example.
    pub fn check(&self, options: &Options) -> Vec<Diagnostic> {
        self.check_modules(&Vec::from_iter(self.modules()), options, Links::Check).diagnostics
    }

    /// Like [`Project::check`], for some modules. The modules that they import from or share a
    /// part with are read too, but their diagnostics are not reported.
    pub(crate) fn check_modules(
        &self,
        wanted: &[ModuleId],
        options: &Options,
        links: Links,
    ) -> Outcome {
        self.check_in_repair(wanted, options, links, &mut HashSet::default())
    }

    /// Like [`Project::check_modules`], for one round of `fix`. `in_repair` holds the modules that
    /// have needed a repair in any round. Their unlisted variants are checked too.
    pub(crate) fn check_in_repair(
        &self,
        wanted: &[ModuleId],
        options: &Options,
        links: Links,
        in_repair: &mut HashSet<ModuleId>,
    ) -> Outcome {
        let threads = self.threads();
        let joined: Vec<_> = self.modules().map(|_| OnceLock::new()).collect();
        let no_texts: Vec<_> = self.modules().map(|_| OnceLock::new()).collect();
        let check_text = |module: ModuleId| {
            let joined = joined[module.index()].get_or_init(|| self.join(module));
            (module, self.check_variants(joined, &self.options_for(module, options), threads))
        };
        let check = |module: ModuleId| match self.check_binary(
            module,
            &no_texts[module.index()],
            options,
        ) {
            Some(checked) => (module, checked),
            None => check_text(module),
        };
        let first = self.with_sharers(wanted.iter().copied());
        let mut all: HashMap<ModuleId, Checked> = threads.map(first, check).into_iter().collect();

        let has_repair = |module: &ModuleId| {
            let mut found = all[module].variants.iter().flat_map(|variant| &variant.diagnostics);
            found.any(|(_, repair)| *repair != VariantRepair::None)
        };
        in_repair.extend(self.with_sharers(wanted.iter().copied().filter(has_repair)));
        let to_extend = all.iter_mut().filter(|(module, _)| in_repair.contains(module));
        threads.map(to_extend, |(&module, checked)| {
            self.check_unlisted(checked, &self.options_for(module, options), threads)
        });

        let mut outcome = self.merge(&all, wanted);
        if links == Links::Check {
            let mut importers = wanted.to_vec();
            // An exporter may re-export an import, so the modules that it imports from are needed too.
            while !importers.is_empty() {
                let exporters =
                    importers.iter().flat_map(|&module| self.exporters(module, &all[&module]));
                let new: HashSet<ModuleId> = exporters.filter(|it| !all.contains_key(it)).collect();
                importers = new.iter().copied().collect();
                all.extend(threads.map(new, check));
            }
            // An error that quotes a binary needs the binary's text.
            let errors = self.link_errors(wanted, &all).or_else(|| {
                let binaries = all.keys().copied().filter(|&it| self.binary_of(it).is_some());
                all.extend(threads.map(Vec::from_iter(binaries), check_text));
                self.link_errors(wanted, &all)
            });
            outcome.diagnostics.extend(errors.into_iter().flatten());
        }
        sort(&mut outcome.diagnostics);
        outcome
    }

    /// `modules`, the modules that share a part with any of them, and so on.
    pub(super) fn with_sharers(
        &self,
        modules: impl Iterator<Item = ModuleId>,
    ) -> HashSet<ModuleId> {
        let (mut found, mut parts) = (HashSet::default(), HashSet::default());
        let mut pending = Vec::from_iter(modules);
        while let Some(module) = pending.pop() {
            if found.insert(module) {
                let new = self.parts(module).iter().filter(|&&part| parts.insert(part));
                pending.extend(new.flat_map(|&part| self.modules_of(part)));
            }
        }
        found
    }

    pub(super) fn threads(&self) -> Threads {
        /// About how many bytes of text take as long to check as one byte of a binary.
        const TEXT_PER_BYTE: usize = 8;
        let variables = self.variables.iter().flat_map(|variables| &variables.0);
        let combinations = variables.map(|variable| variable.values.len());
        let len: usize = self
            .files
            .iter()
            .map(|file| {
                file.binary.as_ref().map_or(file.text.len(), |it| it.bytes.len() * TEXT_PER_BYTE)
            })
            .sum();
        Threads::for_len(combinations.fold(len, usize::saturating_mul))
    }

    /// Checks a module that is a binary, without printing it. `None` for any other module, and for a
    /// binary with errors, which are explained on its text.
    fn check_binary<'a>(
        &'a self,
        module: ModuleId,
        no_text: &'a OnceLock<Joined<'a>>,
        options: &Options,
    ) -> Option<Checked<'a>> {
        let (binary, options) = (self.binary_of(module)?, self.options_for(module, options));
        let decoded = decode(binary, decode::Settings::for_validation()).ok()?;
        let analysis = Some(Analysis::of_binary(binary, decoded, options.features))
            .filter(|it| !it.has_errors())?;
        let joined =
            no_text.get_or_init(|| self.join_texts(module, &[(self.parts(module)[0], "")]));
        let mut checked = self.check_variants(joined, &options, Threads::One);
        if let Some(variant) = checked.variants.first_mut() {
            (variant.interface, variant.is_decoded) =
                (Some(interface(analysis.parsed.module)), true);
        }
        Some(checked)
    }

    fn check_variants<'a>(
        &'a self,
        joined: &'a Joined<'a>,
        options: &Options,
        threads: Threads,
    ) -> Checked<'a> {
        let (combinations, too_many) = match joined.combinations() {
            Ok(combinations) => (combinations, None),
            Err(error) => {
                (Combinations::first(joined.variables), self.moved_to_file(&joined.text, *error))
            }
        };
        let (listed, variant_of) = match joined.whole_part {
            Some(_) => Default::default(),
            None => joined.listed(&combinations),
        };
        let mut variants = threads.map(listed, |it| self.check_variant(joined, it, options));
        let mut errors = match &joined.whole_part {
            Some(error) => vec![error.clone()],
            None if variants.is_empty() => Vec::new(),
            None => self.take_slips(joined, &mut variants),
        };
        errors.extend(too_many);
        // Some text was not read, or not in every way, so no repair is known to be right for it.
        if !errors.is_empty() {
            let found = variants.iter_mut().flat_map(|variant| &mut variant.diagnostics);
            found.for_each(|(_, repair)| *repair = VariantRepair::None);
        }
        let (unlisted, declaration) = (None, None);
        Checked { joined, errors, combinations, variant_of, variants, unlisted, declaration }
    }

    /// Checks a module's unlisted variants, and works out its `elem declare` fix.
    fn check_unlisted<'a>(&self, checked: &mut Checked<'a>, options: &Options, threads: Threads) {
        let joined = checked.joined;
        if !checked.errors.is_empty() {
            return;
        }
        let unlisted = joined.unlisted(checked.variants.iter().map(|it| &it.configuration));
        checked.unlisted =
            unlisted.map(|all| threads.map(all, |it| self.check_variant(joined, it, options)));
        let found = checked.all_variants().flat_map(|variant| &variant.diagnostics);
        let uses = Vec::from_iter(found.filter_map(|(_, repair)| match *repair {
            VariantRepair::Declare(undeclared) => Some(undeclared),
            _ => None,
        }));
        checked.declaration =
            (!uses.is_empty()).then(|| joined.declare_functions(uses)).and_then(|fix| {
                Some(Fix { edits: self.edits_in_files(&joined.text.map, &fix.edits)?, ..fix })
            });
    }

    fn check_variant<'a>(
        &self,
        joined: &'a Joined,
        configuration: Configuration,
        options: &Options,
    ) -> Variant<'a> {
        let expanded = joined.expand(&configuration);
        let arms = OtherArms::new(joined, &expanded);
        let keep = |program: Program, lint: &Lint| !arms.excuse(program, lint);
        let text = &*expanded.text.text;
        // A history holds one text for each module, so it cannot serve a module with arms.
        let history = self.history.as_ref().filter(|_| joined.arms.0.is_empty());
        let rechecked = history.and_then(|history| history.check(joined.module, text, options));
        let (parsed, diagnostics) = rechecked.unwrap_or_else(|| {
            let analysis = checked_with(text, options, Mentions::Skip, keep);
            (analysis.parsed, analysis.diagnostics)
        });
        let in_file = |diagnostic: Diagnostic| {
            let mut diagnostic = expanded.explain(diagnostic);
            let had_repair = diagnostic.certain_fix().is_some();
            if had_repair && diagnostic.code == Code::UndeclaredFunc && !joined.arms.0.is_empty() {
                diagnostic.fixes.clear();
                // No condition could turn on a declaration for an arm that had to be forced.
                let undeclared = Undeclared::at(joined, &expanded, diagnostic.span().start);
                let undeclared = undeclared.filter(|_| !configuration.is_forced());
                let repair = undeclared.map_or(VariantRepair::None, VariantRepair::Declare);
                return Some((self.moved_to_file(&expanded.text, diagnostic)?, repair));
            }
            diagnostic.fixes.retain(|fix| !arms.is_crossed_by(fix));
            let diagnostic = self.moved_to_file(&expanded.text, diagnostic)?;
            let repair = match diagnostic.certain_fix() {
                Some(_) => VariantRepair::Certain,
                None if had_repair && !self.is_disassembly(diagnostic.file()) => {
                    VariantRepair::Uneditable
                }
                None => VariantRepair::None,
            };
            Some((diagnostic, repair))
        };
        let mut diagnostics = Vec::from_iter(diagnostics.into_iter().filter_map(in_file));
        let of_annotations = self.moved_to_files(&joined.text, expanded.errors);
        diagnostics.extend(of_annotations.into_iter().map(|error| (error, VariantRepair::None)));
        let module = parsed.module;
        let may_lack_exports = module.may_lack_items
            || module.may_lack_declarations
            || !parsed.unbalanced.is_empty()
            || !joined.errors.is_empty();
        // To save memory, a variant keeps its text and interface only if links are to be checked.
        let (MappedText { text, map }, has_links) = (expanded.text, self.modules.len() > 1);
        Variant {
            configuration,
            diagnostics,
            interface: (has_links && parsed.opaque.is_none()).then(|| interface(module)),
            may_lack_exports,
            is_decoded: false,
            text: MappedText { text: if has_links { text } else { "".into() }, map },
        }
    }
}

/// `module` without its code and data, which no link check needs.
fn interface(mut module: Module) -> Module {
    module.funcs.iter_mut().for_each(|func| func.body = Default::default());
    module.datas.clear();
    module
}
