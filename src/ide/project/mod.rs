//! Features that cross files. A [`Snapshot`] is one version of all the files of a project.
//!
//! The other features know one text. For them, a module's parts are joined and its conditional text
//! expanded, once for each choice of arms. A [`View`] is such a text, with the way back to the files.

mod hierarchies;
mod imports;
mod links;
mod navigation;
mod new_fields;

use std::cell::OnceCell;

pub(crate) use hierarchies::Calls;

use super::document::{Document, Settings};
use super::features::{Completions, Entry, Hover, Problem, problems, search_rank};
use crate::ast::Idx;
use crate::base::{FileId, Offset, SourceMap, Span};
use crate::diagnostics::{Diagnostic, Edit, Fix};
use crate::driver::{ModuleId, ModuleText, Project};
use crate::semantics::test_marks::{TestMark, test_marks};
use crate::tools::test_name::test_name;

/// The most symbols that one search gives. Editors ask again as the query grows.
const MAX_SYMBOLS: usize = 500;

pub(crate) type Location = (FileId, Span);

/// Each part is made when first needed.
pub(crate) struct Snapshot<'a> {
    pub project: &'a Project<'a>,
    settings: Settings<'a>,
    /// Each file's text by itself.
    files: Vec<Document<'a>>,
    /// For each module, a text for each choice of arms, and its document.
    texts: Vec<OnceCell<Vec<ModuleText>>>,
    documents: Vec<OnceCell<Vec<Document<'a>>>>,
    /// By file.
    diagnostics: OnceCell<Vec<Diagnostic>>,
}

#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub document: &'a Document<'a>,
    module: ModuleId,
    origin: Origin<'a>,
    /// Whether the text is printed from a binary.
    is_disassembly: bool,
}

#[derive(Clone, Copy)]
enum Origin<'a> {
    File(FileId),
    Mapped(&'a SourceMap),
}

impl<'a> Snapshot<'a> {
    /// Every file of `project` must be a part of some module.
    pub fn new(project: &'a Project<'a>, settings: Settings<'a>) -> Snapshot<'a> {
        let document = |file| {
            let mut settings = settings.clone();
            let of_module = project.settings_of(project.modules_of(file)[0]);
            settings.options.features = of_module.features(settings.options.features);
            settings.options.repairs &= !project.has_history();
            Document::new(project.text(file), settings)
        };
        Snapshot {
            project,
            files: project.files().map(document).collect(),
            texts: project.modules().map(|_| OnceCell::new()).collect(),
            documents: project.modules().map(|_| OnceCell::new()).collect(),
            diagnostics: OnceCell::new(),
            settings,
        }
    }

    /// Whether there is only one plain text, whose one analysis then serves every feature.
    fn is_one_text(&self) -> bool {
        self.files.len() == 1 && !self.project.is_conditional()
    }

    /// A file as it is written, for what needs no names: formatting and ranges.
    pub fn alone(&'a self, file: FileId) -> View<'a> {
        let module = self.project.modules_of(file)[0];
        let (document, is_disassembly) =
            (&self.files[file.index()], self.project.is_disassembly(file));
        View { document, module, origin: Origin::File(file), is_disassembly }
    }

    /// The first view in which the text at `cursor` is on, or without a cursor the first of all.
    pub fn view(&'a self, file: FileId, cursor: Option<Offset>) -> View<'a> {
        let is_on = |view: &View| cursor.is_none_or(|at| view.offset(file, at).is_some());
        self.views_of(file).find(is_on).unwrap_or_else(|| self.alone(file))
    }

    fn views_of(&'a self, file: FileId) -> impl Iterator<Item = View<'a>> {
        self.project.modules_of(file).iter().flat_map(|&module| self.views(module))
    }

    fn views(&'a self, module: ModuleId) -> Vec<View<'a>> {
        if self.is_one_text() {
            return vec![self.alone(self.project.parts(module)[0])];
        }
        let texts = self.texts(module);
        let document = |it: &'a ModuleText| {
            let mut options = self.project.options_for(module, &self.settings.options);
            // The diagnostics that are shown come from the project's check.
            options.repairs = false;
            Document::new(&it.text.text, Settings { options, ..self.settings.clone() })
        };
        let documents =
            self.documents[module.index()].get_or_init(|| texts.iter().map(document).collect());
        let view = |(document, it): (_, &'a ModuleText)| View {
            document,
            module,
            origin: Origin::Mapped(&it.text.map),
            is_disassembly: self.project.is_disassembly(self.project.parts(module)[0]),
        };
        documents.iter().zip(texts).map(view).collect()
    }

    fn texts(&self, module: ModuleId) -> &[ModuleText] {
        self.texts[module.index()].get_or_init(|| self.project.module_texts(module))
    }

    /// What `wgc check` finds in a file, as far as it touches `span`.
    pub fn problems(&self, file: FileId, span: Span) -> Vec<Problem> {
        problems(self.diagnostics(file), span)
    }

    pub(super) fn diagnostics(&self, file: FileId) -> &[Diagnostic] {
        if self.is_one_text() && !self.project.has_history() {
            return &self.files[0].analysis().diagnostics;
        }
        let all = self.diagnostics.get_or_init(|| {
            let mut all = self.project.check(&self.settings.options);
            self.settings.adjust.inspect(|adjust| adjust(&mut all));
            all.sort_by_key(Diagnostic::file);
            all
        });
        let rest = &all[all.partition_point(|it| it.file() < file)..];
        &rest[..rest.partition_point(|it| it.file() == file)]
    }

    fn has_errors(&self) -> bool {
        self.project.files().any(|file| self.diagnostics(file).iter().any(Diagnostic::is_error))
    }

    /// The fixes for `span` of `view` that take more than one text to work out, and so belong to no
    /// diagnostic. The span is in `file`.
    pub fn project_fixes(&'a self, view: View<'a>, file: FileId, span: Span) -> Vec<Fix> {
        [self.new_field_fixes(view, span), self.import_fixes(view, file, span)].concat()
    }

    /// The hover for an annotation or its condition. `cursor` and the result's span are in `file`.
    pub fn annotation_hover(&'a self, file: FileId, cursor: Offset) -> Option<Hover> {
        let View { document, module, .. } = self.alone(file);
        document.annotation_hover(cursor, self.project.variables_if_expanded(module))
    }

    /// The completions in an annotation or an import's names, which need `file` as it is written.
    pub fn completions_as_written(&'a self, file: FileId, cursor: Offset) -> Option<Completions> {
        let View { document, module, .. } = self.alone(file);
        let variables = self.project.variables_if_expanded(module);
        let in_annotation = document.annotation_completions(cursor, variables);
        in_annotation.or_else(|| self.import_completions(file, cursor))
    }

    /// The `(@test)` marks of a file that are on for the first value of each variable, which are
    /// those that `wgc test` runs, each with the name of its test.
    pub fn tests(&'a self, file: FileId) -> Vec<(Span, String)> {
        let view = self.view(file, None);
        let test = |mark: TestMark| {
            let (owner, span) = view.written(view.document.locator().token(mark.at))?;
            let func = mark.func.filter(|_| owner == file)?;
            let (text, module) = (view.document.text, view.document.module());
            let name = module.funcs[func.index()].head.binding.debug_name();
            Some((span, test_name(module, func, name.map(|it| it.spelling(text)).as_deref())))
        };
        test_marks(view.document.analysis().program()).into_iter().filter_map(test).collect()
    }

    /// The arms of a file that the first value of each variable turns off.
    pub fn inactive(&self, file: FileId) -> Vec<Span> {
        if !self.project.is_conditional() {
            return Vec::new();
        }
        let first = &self.texts(self.project.modules_of(file)[0])[0];
        first.off.iter().filter(|(owner, _)| *owner == file).map(|&(_, arm)| arm).collect()
    }

    /// The items whose names hold the letters of `query` in order, each with its module's name.
    pub fn symbols(&'a self, query: &str) -> Vec<(Location, Entry, &'a str)> {
        let mut found = Vec::new();
        for view in self.project.modules().flat_map(|module| self.views(module)) {
            for entry in view.document.search(query, MAX_SYMBOLS) {
                found.push((
                    view.locate(entry.anchor),
                    entry,
                    self.project.module_name(view.module),
                ));
            }
        }
        found.retain(|&((file, _), ..)| !self.project.is_disassembly(file));
        found.sort_by_key(|(location, entry, _)| (search_rank(query, &entry.name), *location));
        found.dedup_by_key(|(location, ..)| *location);
        found.truncate(MAX_SYMBOLS);
        found
    }

    /// Edits of a view's text as edits of the files. An error says why they cannot be made there.
    pub fn edits(&self, view: View, edits: Vec<(Span, String)>) -> Result<Vec<Edit>, String> {
        let edits = edits.into_iter().map(|(span, text)| Edit::replace(span, text));
        match view.origin {
            Origin::File(file) => Ok(edits.map(|edit| Edit { file, ..edit }).collect()),
            Origin::Mapped(map) => {
                self.project.edits_in_files(map, &Vec::from_iter(edits)).ok_or_else(|| {
                    "this would change a binary, or text that an annotation stands for".into()
                })
            }
        }
    }
}

impl View<'_> {
    /// Where a span of this text is written.
    pub fn locate(self, span: Span) -> Location {
        match self.origin {
            Origin::File(file) => (file, span),
            Origin::Mapped(map) => map.to_file(span),
        }
    }

    /// Where a token is written, unless an annotation only stands for it.
    pub fn written(self, token: Span) -> Option<Location> {
        let is_implied =
            matches!(self.origin, Origin::Mapped(map) if map.replacement_at(token.start).is_some());
        (!is_implied).then(|| self.locate(token))
    }

    /// Where a place in a file is in this text, unless it is off or inside an annotation.
    pub fn offset(self, file: FileId, at: Offset) -> Option<Offset> {
        match self.origin {
            Origin::File(own) => (own == file).then_some(at),
            Origin::Mapped(map) => map.to_text(file, at),
        }
    }

    /// A stretch of this text that holds all that is on of a span of a file, and maybe more.
    pub fn covering(self, (file, span): Location) -> Span {
        match self.origin {
            Origin::File(own) if own == file => span,
            Origin::File(_) => self.document.whole(),
            Origin::Mapped(map) => map.covering(file, span).unwrap_or(self.document.whole()),
        }
    }
}
