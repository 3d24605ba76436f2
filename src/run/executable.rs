//! One module for the engine, made of one or more *inputs*.
//!
//! Several modules of a project are linked, as `wgc link` does, so their imports may form cycles.
//! The host reaches an input's exports through *handles*: added exports, whose names are unique.

use std::sync::{Arc, OnceLock};

use super::engine::{self, Compiled, Engine};
use super::prepare;
use super::report::{self, Failure};
use super::source::{FileSpan, Source, SourceFile, Target};
use crate::ast::{Export, ExternKind, ExternName, ItemId, Module, PerItem, Ref};
use crate::base::{Offset, Span};
use crate::diagnostics::{Diagnostic, Error, Result, sort};
use crate::driver::{ModuleId, Options, Project, ReadModule};
use crate::language::hosts::{StandardHost, WASI_MEMORY};
use crate::language::{Feature, Space};
use crate::semantics::validate::{
    Context, Findings, ModuleErrorKind, Types, validate, validate_code, validate_declarations,
};
use crate::transform::link::{self, Origin};

/// How the name of every handle starts.
pub(super) const HANDLE_MARK: char = '\0';

/// The export that a WASI library wants called before any other.
pub(super) const INITIALIZER: &str = "_initialize";

/// An input's position among those of its [`Executable`].
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct InputIdx(pub usize);

impl InputIdx {
    /// The handle of this input's export `name`.
    pub fn handle(self, name: &str) -> String {
        format!("{HANDLE_MARK}{}:{name}", self.0)
    }

    /// Gives `module`, which is this input, a handle for each export that `is_wanted`. WASI's two
    /// exports always get one.
    pub fn add_handles(self, module: &mut Module, is_wanted: bool) {
        let needs_handle = |export: &&Export| {
            is_wanted || [WASI_MEMORY, INITIALIZER].contains(&export.name.as_str())
        };
        let handle = |export: &Export| {
            let text = self.handle(export.name.as_str()).into();
            Export { name: ExternName { text, ..export.name }, ..*export }
        };
        let handles = Vec::from_iter(module.exports.iter().filter(needs_handle).map(handle));
        module.exports.extend(handles);
    }

    /// Splits an import's module name into the name that the author wrote and the input that wrote
    /// it. Only imports of WASI record their input, since WASI uses the importer's memory.
    pub fn of_import(module_name: &str) -> (&str, InputIdx) {
        let marked = module_name.rsplit_once(HANDLE_MARK);
        let split = marked.and_then(|(name, input)| Some((name, InputIdx(input.parse().ok()?))));
        split.unwrap_or((module_name, InputIdx(0)))
    }
}

pub(super) fn new_export(name: String, kind: ExternKind, index: u32) -> Export {
    let (name, item) = (ExternName { at: 0, text: name.into() }, Ref { at: 0, value: Some(index) });
    Export { name, kind, item, inline: false }
}

pub(super) struct Executable {
    /// Its offsets point into the source of the input that each item came from.
    pub module: Module,
    pub types: Types,
    pub main: InputIdx,
    /// The module whose imported globals are string constants.
    pub string_constants: String,
    sources: Vec<Source>,
    /// `None` if there is one input.
    origins: Option<PerItem<Option<Origin>>>,
}

impl Executable {
    /// Compiles one valid module, which has its handles already.
    pub fn of_module(
        engine: &Engine,
        module: Module,
        source: Source,
        string_constants: &str,
    ) -> Result<Arc<Compiled>, Failure> {
        check_features(&module, &source)?;
        Executable::new(module, vec![source], string_constants).compile(engine)
    }

    fn new(module: Module, sources: Vec<Source>, string_constants: &str) -> Executable {
        let (types, string_constants) = (Types::new(&module), string_constants.to_owned());
        Executable { module, types, main: InputIdx(0), string_constants, sources, origins: None }
    }

    fn compile(mut self, engine: &Engine) -> Result<Arc<Compiled>, Failure> {
        prepare::for_engine(&mut self.module, &engine.settings);
        let executable = Arc::new(self);
        let compiled = engine.compile(&executable, &executable.module);
        compiled.map_err(|error| report::refused(&executable, &error))
    }

    /// The exports of an input that have handles, each with the name that the author gave it.
    pub fn exports_of(&self, input: InputIdx) -> impl Iterator<Item = (&str, &Export)> {
        let prefix = input.handle("");
        let exports = self.module.exports.iter();
        exports
            .filter_map(move |export| Some((export.name.as_str().strip_prefix(&prefix)?, export)))
    }

    pub fn export(&self, input: InputIdx, name: &str) -> Option<ItemId> {
        ItemId::exported(self.exports_of(input).find(|(own, _)| *own == name)?.1)
    }

    /// The source that an item came from, and the item's index there. `None` for the start function
    /// that linking adds.
    pub fn origin(&self, item: ItemId) -> Option<(&Source, u32)> {
        match &self.origins {
            None => Some((&self.sources[0], item.index)),
            Some(origins) => origins.get(item)?.map(|it| (&self.sources[it.input], it.item.index)),
        }
    }

    /// The declaration of an item, or else the start of the main module.
    pub fn locate_item(&self, item: ItemId) -> FileSpan {
        let head = self.module.head(item.space, item.index as usize);
        match self.origin(item).zip(head) {
            Some(((source, _), head)) => source.locate(Target::At(head.span.start)),
            None => self.locate_start(),
        }
    }

    pub fn locate_start(&self) -> FileSpan {
        self.sources[self.main.0].locate(Target::At(0))
    }
}

/// The first use of a feature that the engine lacks.
fn first_lacking(findings: Findings) -> Option<(Offset, Feature)> {
    let uses = findings.module_errors.into_iter().filter_map(|error| match error.kind {
        ModuleErrorKind::FeatureOff(feature, _) => Some((error.anchor.start(), feature)),
        _ => None,
    });
    uses.min_by_key(|&(at, _)| at)
}

/// Refuses a module that needs a feature which the engine lacks.
fn check_features(module: &Module, source: &Source) -> Result<(), Failure> {
    let types = Types::new(module);
    let lacking = first_lacking(validate(&Context::new(module, &types, engine::features())));
    lacking.map_or(Ok(()), |(at, feature)| {
        Err(report::lacking_feature(source.locate(Target::At(at)), feature))
    })
}

/// Lets a linked module run if only what linking has removed needs a lacking feature. `refusal` is
/// that of one of its inputs.
fn check_what_is_left(linked: &Executable, refusal: Failure) -> Result<(), Failure> {
    let context = Context::new(&linked.module, &linked.types, engine::features());
    for (index, func) in linked.module.funcs.iter().enumerate() {
        let lacking = first_lacking(validate_code(&context, std::slice::from_ref(func)));
        if let Some(((at, feature), (source, _))) =
            lacking.zip(linked.origin(ItemId::new(Space::Func, index)))
        {
            return Err(report::lacking_feature(source.locate(Target::At(at)), feature));
        }
    }
    first_lacking(validate_declarations(&context)).map_or(Ok(()), |_| Err(refusal))
}

/// The modules that a command can run, and the settings that they are read with.
#[derive(Clone, Copy)]
pub(crate) struct Modules<'a> {
    pub project: &'a Project<'a>,
    pub options: &'a Options,
    /// The modules that run with any other, even if it imports nothing from them.
    pub with: &'a [ModuleId],
    pub string_constants: &'a str,
}

impl Modules<'_> {
    /// Reads `roots` and all that they import from, in the order of the project.
    pub(super) fn read(self, roots: &[ModuleId]) -> Result<Vec<ReadModule<'static>>> {
        let roots = self.with.iter().chain(roots).copied();
        self.project.read_owned(roots, self.options).map_err(|errors| self.error(errors))
    }

    fn error(self, mut diagnostics: Vec<Diagnostic>) -> Error {
        sort(&mut diagnostics);
        Error::in_files(&self.project.sources(), diagnostics)
    }

    pub(super) fn source(self, read: &ReadModule<'static>) -> Source {
        let (project, id) = (self.project, read.input.id);
        let file = |part| SourceFile::new(project.name(part), project.text(part));
        let first = project.parts(id)[0];
        match (&read.input.text, project.binary_of(id)) {
            (Some(text), _) => {
                let files = project.parts(id).iter().map(|&part| (part, file(part))).collect();
                Source::Parts { text: text.clone(), files }
            }
            (None, Some(bytes)) => {
                let path = project.name(first).to_owned();
                Source::Binary { path, bytes: bytes.to_vec(), listing: OnceLock::new() }
            }
            (None, None) => Source::Quoted(FileSpan::new(&file(first), Span::at(0))),
        }
    }

    /// Links and compiles `inputs`, which have their handles already. Of a linked module, only what
    /// the handles reach is kept.
    pub(super) fn compile(
        self,
        engine: &Engine,
        mut inputs: Vec<ReadModule<'static>>,
        main: InputIdx,
    ) -> Result<Arc<Compiled>> {
        let sources = Vec::from_iter(inputs.iter().map(|read| self.source(read)));
        let mut pairs = inputs.iter().zip(&sources);
        let features = pairs.try_for_each(|(read, source)| check_features(&read.module, source));
        if let [only] = &mut inputs[..] {
            features?;
            let module = std::mem::take(&mut only.module);
            return Ok(Executable::new(module, sources, self.string_constants).compile(engine)?);
        }
        let (project, wasi) = (self.project, StandardHost::Wasi.module_name());
        for (position, ReadModule { input, module, .. }) in inputs.iter_mut().enumerate() {
            let from_host = |name: &str| name == wasi && project.exporter(input.id, name).is_none();
            for import in module.imports.iter_mut().filter(|it| from_host(it.module.as_str())) {
                import.module.text = format!("{wasi}{HANDLE_MARK}{position}").into();
            }
        }
        let keeps_export = &|_, export: &Export| export.name.as_str().starts_with(HANDLE_MARK);
        let settings =
            link::Settings { main: main.0, keeps_export, keep_unused: false, names: true };
        let linked = project.link_read(&mut inputs, settings, self.options);
        let linked = linked.map_err(|errors| self.error(errors))?;
        let executable = Executable::new(linked.module, sources, self.string_constants);
        let executable = Executable { main, origins: Some(linked.origins), ..executable };
        features.or_else(|refusal| check_what_is_left(&executable, refusal))?;
        Ok(executable.compile(engine)?)
    }
}

/// The position of the module `id` among `inputs`, which hold it.
pub(super) fn position_of(inputs: &[ReadModule], id: ModuleId) -> InputIdx {
    InputIdx(inputs.partition_point(|read| read.input.id < id))
}
