//! Makes one binary of several modules of a project.

use std::sync::OnceLock;

use foldhash::HashSet;

use super::configurations::Configuration;
use super::text::Joined;
use super::{Links, ModuleId, Project};
use crate::ast::Module;
use crate::base::{CompactSort, FileId, MappedText, SourceMap, Span};
use crate::binary::decode::{self, decode};
use crate::binary::encode::{self, Encoded, Layout};
use crate::diagnostics::binary::malformed;
use crate::diagnostics::linker::{self as words, LinkedText};
use crate::diagnostics::{Diagnostic, Error, Result, sort};
use crate::driver::{Analysis, Assembly, Mentions, Options, opaque};
use crate::language::{Dialect, Space};
use crate::semantics::lint::LintKind;
use crate::semantics::test_marks::{TestMark, test_marks};
use crate::semantics::validate::{Context, Types, validate};
use crate::syntax::parse::Opaque;
use crate::transform::link::{self, Failure, Linked};

/// What [`Project::link`] takes in and keeps.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkOptions {
    /// Modules to link in although the main module does not import from them, such as one whose
    /// start function registers a plug-in.
    pub with: Vec<ModuleId>,
    /// Whether the result has every module's exports, and not only the main module's.
    pub export_all: bool,
    /// Whether the result keeps the items that nothing reaches.
    pub keep_unused: bool,
}

/// How much went into a linked binary, and how much was left out.
pub(crate) struct LinkSummary {
    pub modules: usize,
    /// For each of [`Space::MODULE`], the items that were dropped because nothing reaches them.
    pub pruned: [usize; Space::MODULE.len()],
}

/// What to link, and how.
pub(in crate::driver) struct LinkRequest<'a> {
    pub main: ModuleId,
    pub link: &'a LinkOptions,
    /// The result's debug name, unless `main` names itself.
    pub module_name: Option<&'a str>,
    /// Whether to record where each instruction went.
    pub with_layout: bool,
}

/// A module that goes into a link.
pub(crate) struct LinkInput<'a> {
    pub id: ModuleId,
    /// `None` for a binary.
    pub text: Option<MappedText<'a>>,
}

/// A linked module before its debug information is added.
pub(in crate::driver) struct LinkOutput<'a> {
    pub inputs: &'a [LinkInput<'a>],
    pub linked: &'a Linked,
    pub layout: Layout,
    pub assembly: Assembly,
}

/// A valid module, as it was read.
pub(crate) struct ReadModule<'a> {
    pub input: LinkInput<'a>,
    pub module: Module,
    pub warnings: Vec<Diagnostic>,
    pub tests: Vec<TestMark>,
}

impl Project<'_> {
    /// Makes one binary of `main` and the modules that it imports from, directly or not.
    ///
    /// The binary behaves as the modules do when each is instantiated after those that it imports
    /// from; in a cycle, the order of adding decides. It has the exports of `main`, and only what
    /// they, a start function or an active segment reach. Each variable has its first value. The
    /// modules and the result are always validated.
    ///
    /// ```
    /// use wgc::{LinkOptions, Options, Project};
    ///
    /// let mut project = Project::new();
    /// let app = project.add_file(
    ///     "app.wat",
    ///     r#"(import "math" "one" (func $one (result i32))) (export "main" (func $one))"#,
    /// );
    /// let math = project.add_file(
    ///     "math.wat",
    ///     r#"(func (export "one") (result i32) (i32.const 1)) (func (export "unused"))"#,
    /// );
    /// let app = project.add_module("app", &[app]);
    /// project.add_module("math", &[math]);
    ///
    /// let linked = project.link(app, &LinkOptions::default(), &Options::default())?;
    /// wgc::assert_wat_eq!(linked.binary, r#"(func (export "main") (result i32) (i32.const 1))"#);
    /// # Ok::<(), wgc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a module has an error, an import does not fit its export, or the result needs a feature
    /// that `options` has off. The [`Error`] holds all of them.
    pub fn link(&self, main: ModuleId, link: &LinkOptions, options: &Options) -> Result<Assembly> {
        let request = LinkRequest { main, link, module_name: None, with_layout: false };
        Ok(self.link_by(request, options, |output| Ok(output.assembly))?.0)
    }

    /// Links, and hands the result to `finish`.
    pub(in crate::driver) fn link_by<T>(
        &self,
        LinkRequest { main, link, module_name, with_layout }: LinkRequest,
        options: &Options,
        finish: impl FnOnce(LinkOutput) -> Result<T>,
    ) -> Result<(T, LinkSummary)> {
        let refuse = |mut diagnostics: Vec<Diagnostic>| {
            sort(&mut diagnostics);
            Error::in_files(&self.sources(), diagnostics).in_file(self.module_name(main).as_ref())
        };
        let joined = Vec::from_iter(self.modules().map(|_| OnceLock::new()));
        let roots = link.with.iter().copied().chain([main]);
        let mut read = self.read_with_exporters(roots, &joined, options).map_err(refuse)?;
        let main_position = read.partition_point(|it| it.input.id < main);
        let linked = self.threads().enter(|| {
            let settings = link::Settings {
                main: main_position,
                keeps_export: &|input, _| link.export_all || input == main_position,
                keep_unused: link.keep_unused,
                names: options.names,
            };
            self.link_read(&mut read, settings, options)
        });
        let mut linked = linked.map_err(refuse)?;
        let mut warnings = Vec::from_iter(read.iter_mut().flat_map(|it| it.warnings.drain(..)));
        let inputs = Vec::from_iter(read.into_iter().map(|it| it.input));
        let texts = Vec::from_iter(inputs.iter().map(|input| self.linked_text(input)));
        if options.names && linked.module.debug_names.module().is_none() {
            linked.module.debug_names.set_module(module_name);
        }

        let (module, features) = (&linked.module, self.options_for(main, options).features);
        let encoding = encode::Settings { encoding: options.encoding, layout: with_layout };
        let (errors, Encoded { binary, errors: unencodable, layout }) = module.threads.join(
            || {
                let types = Types::new(module);
                let context = Context::new(module, &types, features);
                words::invalid_result(&validate(&context), &linked.needs, &texts, main_position)
            },
            || encode::encode(module, encoding),
        );
        if !errors.is_empty() {
            return Err(refuse(errors));
        } else if !unencodable.is_empty() {
            return Err(refuse(vec![words::not_in_draft(&texts[main_position])]));
        }
        warnings.extend(words::losses(&linked.losses, &texts));
        sort(&mut warnings);
        let (assembly, summary) = (
            Assembly { binary, warnings },
            LinkSummary { modules: inputs.len(), pruned: linked.pruned },
        );
        Ok((finish(LinkOutput { inputs: &inputs, linked: &linked, layout, assembly })?, summary))
    }

    /// Takes the modules out of `read`, and links them.
    pub(crate) fn link_read(
        &self,
        read: &mut [ReadModule],
        settings: link::Settings,
        options: &Options,
    ) -> Result<Linked, Vec<Diagnostic>> {
        // Modules that are each too small for threads may repay them together.
        let threads = self.threads();
        let input = |it: &mut ReadModule| link::Input {
            name: self.module_name(it.input.id),
            module: Module { threads, ..std::mem::take(&mut it.module) },
        };
        link::link(read.iter_mut().map(input).collect(), settings).map_err(
            |failure| match failure {
                Failure::Unresolved => self.link_errors_as_built(read, options),
                Failure::In { input, at, problem } => {
                    vec![words::failure(&self.linked_text(&read[input].input), at, problem)]
                }
            },
        )
    }

    /// As [`Project::read_with_exporters`], with a copy of each text.
    pub(crate) fn read_owned(
        &self,
        roots: impl Iterator<Item = ModuleId>,
        options: &Options,
    ) -> Result<Vec<ReadModule<'static>>, Vec<Diagnostic>> {
        let joined = Vec::from_iter(self.modules().map(|_| OnceLock::new()));
        let owned = |ReadModule { input, module, warnings, tests }: ReadModule| {
            let text =
                input.text.map(|it| MappedText { text: it.text.into_owned().into(), map: it.map });
            ReadModule { input: LinkInput { id: input.id, text }, module, warnings, tests }
        };
        Ok(self.read_with_exporters(roots, &joined, options)?.into_iter().map(owned).collect())
    }

    /// Reads `roots` and every module that they import from, and gives them in the order of adding.
    fn read_with_exporters<'a>(
        &'a self,
        roots: impl Iterator<Item = ModuleId>,
        joined: &'a [OnceLock<Joined<'a>>],
        options: &Options,
    ) -> Result<Vec<ReadModule<'a>>, Vec<Diagnostic>> {
        let mut seen = HashSet::default();
        let mut next = Vec::from_iter(roots.filter(|&id| seen.insert(id)));
        let (mut all, mut errors) = (Vec::new(), Vec::new());
        let threads = self.threads();
        while !next.is_empty() {
            let read = |id: ModuleId| self.read_for_link(id, &joined[id.index()], options);
            for result in threads.map(std::mem::take(&mut next), read) {
                let Ok(read) = result.map_err(|found| errors.extend(found)) else { continue };
                let imports = read.module.imports.iter();
                let exporters =
                    imports.filter_map(|it| self.exporter(read.input.id, it.module.as_str()));
                let built = exporters.filter(|&id| self.settings_of(id).is_built());
                next.extend(built.filter(|&id| seen.insert(id)));
                all.push(read);
            }
        }
        all.compact_sort_by_key(|read| read.input.id);
        if errors.is_empty() { Ok(all) } else { Err(errors) }
    }

    /// The first variant of a module, or its errors.
    fn read_for_link<'a>(
        &'a self,
        id: ModuleId,
        joined: &'a OnceLock<Joined<'a>>,
        options: &Options,
    ) -> Result<ReadModule<'a>, Vec<Diagnostic>> {
        // Linking works on standard modules, whichever encoding is written in the end.
        let options = Options { validate: true, encoding: Dialect::Standard, ..options.clone() };
        let own = self.options_for(id, &options);
        let settings =
            decode::Settings { hints: decode::Hints::OnBranches, ..decode::Settings::whole() };
        let of_binary = |binary: &[u8]| {
            let module = decode(binary, settings)
                .map_err(|fault| vec![malformed(&fault, &[], None, Span::at(0))])?;
            let analysis = Analysis::of_binary(binary, module, own.features);
            if analysis.has_errors() {
                return Err(analysis.diagnostics);
            }
            let input = LinkInput { id, text: None };
            let (warnings, tests) = Default::default();
            Ok(ReadModule { input, module: analysis.parsed.module, warnings, tests })
        };
        // Assembling the module gives its errors in full, with their fixes and in their files.
        let explained = |otherwise: Vec<Diagnostic>| match self.assemble(id, &options) {
            Err(error) => error.diagnostics().to_vec(),
            Ok(_) => self.moved_to_files(&self.whole_file(self.parts(id)[0]), otherwise),
        };
        if let Some(read) = self.binary_of(id).map(of_binary) {
            return read.map_err(explained);
        }
        let joined = joined.get_or_init(|| self.join(id));
        let expanded = joined.expand(&Configuration::first(joined.variables));
        let mut analysis = Analysis::new(&expanded.text.text, &own, Mentions::Skip);
        if let Some(Opaque::Component(head)) = analysis.parsed.opaque {
            return Err(self.moved_to_files(&expanded.text, vec![words::component(head)]));
        }
        let embedded = opaque::binary(&mut analysis, &own);
        if analysis.has_errors() || !joined.is_sound() || !expanded.errors.is_empty() {
            return Err(explained(Vec::new()));
        } else if let Some(read) = embedded.as_deref().map(of_binary) {
            return read.map_err(explained);
        }
        // Linking has its own words for the sections that it cannot keep.
        let mut lints = analysis.lints(None);
        lints.retain(|lint| {
            !matches!(lint.kind, LintKind::StaleRelocations | LintKind::StaleDebugInfo(_))
        });
        analysis.add_warnings(&lints);
        let tests = test_marks(analysis.program());
        let Analysis { parsed, diagnostics, .. } = analysis;
        let warnings = self.moved_to_files(&expanded.text, diagnostics);
        Ok(ReadModule {
            tests,
            input: LinkInput { id, text: Some(expanded.text) },
            module: parsed.module,
            warnings,
        })
    }

    /// The errors in the imports of `inputs`, with each variable at its first value.
    fn link_errors_as_built(&self, inputs: &[ReadModule], options: &Options) -> Vec<Diagnostic> {
        let modules = Vec::from_iter(inputs.iter().map(|it| it.input.id));
        let mut found =
            self.with_first_values().check_modules(&modules, options, Links::Check).diagnostics;
        found.retain(Diagnostic::is_error);
        found
    }

    fn linked_text<'a>(&'a self, input: &'a LinkInput) -> LinkedText<'a> {
        let (name, first_file) = (self.module_name(input.id), self.parts(input.id)[0]);
        LinkedText { name, first_file, text: input.text.as_ref() }
    }

    /// A map that puts the start of a text at the start of `file`.
    fn whole_file(&self, file: FileId) -> MappedText<'static> {
        MappedText { text: "".into(), map: SourceMap::identity(file, "") }
    }
}
