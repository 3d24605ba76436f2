//! Joins and expands a module's files into the text that the phases read, and places the resulting
//! diagnostics in those files.

use super::arms::Arms;
use super::configurations::Configuration;
use super::late_imports::{self, AmbiguousIndex};
use super::{ModuleId, Project};
use crate::base::{CompactSort, FileId, MappedText, Offset, SourceMap, Span};
use crate::diagnostics::{Code, Diagnostic, Edit, Fix, conditional, sort};
use crate::syntax::conditional::{BadAnnotations, Condition, Conditionals, Replaced, Variables};

/// The concatenation of a module's parts, with its annotations not yet expanded.
pub(super) struct Joined<'a> {
    pub module: ModuleId,
    pub text: MappedText<'a>,
    pub conditionals: Conditionals,
    pub arms: Arms,
    /// The errors of the annotations, in their files.
    pub errors: Vec<Diagnostic>,
    /// The error for a part that is a whole module. The text is then not checked.
    pub whole_part: Option<Diagnostic>,
    pub variables: &'a Variables,
    /// The condition under which the module exists.
    pub condition: Option<&'a Condition>,
}

/// A module's text for one choice of arms.
pub(super) struct Expanded<'a> {
    pub text: MappedText<'a>,
    /// The arms that are off, in the joined text.
    pub off: Vec<Span>,
    /// The errors of annotations that depend on which arms are on, in the joined text.
    pub errors: Vec<Diagnostic>,
    /// The index that keeps a later part's imports from being moved up.
    ambiguous_index: Option<AmbiguousIndex>,
}

impl Expanded<'_> {
    /// Adds to a diagnostic about this text what only the division into parts can tell.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.ambiguous_index {
            Some(index) => index.explain(&self.text.text, diagnostic),
            None => diagnostic,
        }
    }
}

impl Joined<'_> {
    /// Whether the parts make one module, and its annotations have no error.
    pub fn is_sound(&self) -> bool {
        self.whole_part.is_none() && !self.conditionals.is_malformed() && self.errors.is_empty()
    }

    pub fn expand(&self, configuration: &Configuration) -> Expanded<'_> {
        self.expand_with(configuration, BadAnnotations::Replace)
    }

    pub fn expand_with(&self, configuration: &Configuration, bad: BadAnnotations) -> Expanded<'_> {
        let expansion = self.conditionals.expand(&self.text.text, &self.choose(configuration), bad);
        let replacements = expansion.replacements.iter().map(|(span, new)| (*span, &**new));
        let text = self.text.replace(&Vec::from_iter(replacements));
        let (text, ambiguous_index) = match late_imports::move_up(&text) {
            Ok(moved) => (moved.unwrap_or(text), None),
            Err(index) => (text, Some(index)),
        };
        Expanded {
            text,
            ambiguous_index,
            off: expansion.off,
            errors: conditional::errors(&self.text.text, &expansion.errors, self.variables),
        }
    }

    /// Where the offset `at` of a variant's text is in the joined text.
    pub fn offset_of(&self, variant: &Expanded, at: Offset) -> Offset {
        let (file, span) = variant.text.map.to_file(Span::at(at));
        self.text.map.to_text(file, span.start).unwrap_or(at)
    }
}

impl Project<'_> {
    pub(super) fn join(&self, module: ModuleId) -> Joined<'_> {
        let parts: Vec<_> = self.parts(module).iter().map(|&id| (id, self.text(id))).collect();
        Joined { whole_part: self.whole_part_error(module), ..self.join_texts(module, &parts) }
    }

    pub(super) fn join_texts<'a>(
        &'a self,
        module: ModuleId,
        parts: &[(FileId, &'a str)],
    ) -> Joined<'a> {
        let (text, variables) = (MappedText::join(parts), self.variables_of(module));
        let read = |variables| Conditionals::read(&text.text, variables);
        let conditionals = self.variables_if_expanded(module).map(read).unwrap_or_default();
        let errors = conditional::errors(&text.text, &conditionals.errors, variables);
        let (errors, arms) = (self.moved_to_files(&text, errors), Arms::of(&conditionals));
        Joined {
            module,
            text,
            conditionals,
            arms,
            errors,
            whole_part: None,
            variables,
            condition: self.settings_of(module).condition.as_ref(),
        }
    }

    /// The errors of conditions that do not fit the variables, in any module.
    pub(crate) fn variable_errors(&self) -> Vec<Diagnostic> {
        let modules = self.modules().filter(|&it| {
            self.variables_if_expanded(it).is_some()
                && self.binary_of(it).is_none()
                && self.settings_of(it).is_built()
        });
        let mut errors = self.threads().map(modules, |module| self.join(module).errors).concat();
        errors.retain(|error| matches!(error.code, Code::UnknownVariable | Code::ConditionKind));
        sort(&mut errors);
        errors
    }

    /// Whether any condition tests the variable `name`.
    pub(crate) fn tests_variable(&self, name: &str) -> bool {
        self.modules().any(|module| {
            self.variables_of(module).find(name).is_some_and(|number| {
                let joined = match self.binary_of(module) {
                    Some(_) => self.join_texts(module, &[(self.parts(module)[0], "")]),
                    None => self.join(module),
                };
                joined.tested_variables().any(|it| it == number)
            })
        })
    }

    /// Diagnostics about `text`, each moved to its file.
    pub(super) fn moved_to_files(
        &self,
        text: &MappedText,
        diagnostics: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        diagnostics.into_iter().filter_map(|it| self.moved_to_file(text, it)).collect()
    }

    /// A diagnostic about `text`, moved to its file. `None` for a warning about a binary, and for
    /// anything in the place of a bad annotation, which has its own error.
    pub(super) fn moved_to_file(
        &self,
        MappedText { text, map }: &MappedText,
        mut diagnostic: Diagnostic,
    ) -> Option<Diagnostic> {
        let expansion = map.replacement_at(diagnostic.span().start).map(|span| &text[span.range()]);
        match expansion.map(|expansion| (expansion, Replaced::of(expansion))) {
            Some((_, Replaced::Placeholder)) => return None,
            Some((code, Replaced::Code)) => diagnostic.notes.push(conditional::stands_for(code)),
            Some((_, Replaced::Nothing)) | None => {}
        }
        // A removal takes the white space around its code, which may stand for `(@if $a (@then`.
        for Edit { span, .. } in diagnostic.fixes.iter_mut().flat_map(|fix| &mut fix.edits) {
            if map.to_editable(*span).is_none() {
                let code = text[span.range()].trim_ascii_start();
                let start = span.range().end - code.len();
                *span = Span::of(start..start + code.trim_ascii_end().len());
            }
        }
        self.move_to_files(&mut diagnostic, |_| map);
        (diagnostic.is_error() || !self.is_disassembly(diagnostic.file())).then_some(diagnostic)
    }

    /// Moves the labels and edits of a diagnostic from module texts to files. `map_of` gives the
    /// source map for the `file` that each has beforehand. A fix that cannot be made in the files is
    /// removed.
    pub(super) fn move_to_files<'m>(
        &self,
        diagnostic: &mut Diagnostic,
        map_of: impl Fn(FileId) -> &'m SourceMap,
    ) {
        for label in &mut diagnostic.labels {
            (label.file, label.span) = map_of(label.file).to_file(label.span);
        }
        diagnostic.fixes.retain_mut(|Fix { edits, .. }| {
            let moved =
                edits.first().and_then(|first| self.edits_in_files(map_of(first.file), edits));
            moved.map(|moved| *edits = moved).is_some() || edits.is_empty()
        });
    }

    /// Converts edits of a module's text to edits of its files, with each file's own line ends.
    /// `None` if an edit would change an annotation, an arm that is off, or a binary.
    pub(crate) fn edits_in_files(&self, map: &SourceMap, edits: &[Edit]) -> Option<Vec<Edit>> {
        let mut moved = Vec::new();
        for edit in edits {
            let mut new = edit.text.as_str();
            for (file, span) in map.to_editable(edit.span)? {
                if self.is_disassembly(file) {
                    return None;
                }
                let text = with_line_ends_of(self.text(file), std::mem::take(&mut new));
                moved.push(Edit { file, span, text });
            }
        }
        moved.compact_sort_by_key(|edit| (edit.file, edit.span));
        Some(moved)
    }
}

fn with_line_ends_of(file: &str, new: &str) -> String {
    let first_end = || memchr::memchr2(b'\n', b'\r', file.as_bytes()).map(|at| &file[at..]);
    let Some(rest) = new.contains(['\n', '\r']).then(first_end).flatten() else {
        return new.into();
    };
    let line_end = if rest.starts_with("\r\n") { "\r\n" } else { &rest[..1] };
    new.replace("\r\n", "\n").replace(['\n', '\r'], line_end)
}
