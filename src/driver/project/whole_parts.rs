//! The error for a whole module that is listed as one of several parts.
//!
//! Joining `(module (func $a))` and `(func $b)` gives a text that looks like one module with a
//! misplaced `)`. So this is found before the text is parsed, and replaces the parser's errors.

use super::{ModuleId, Project};
use crate::base::{FileId, Span};
use crate::diagnostics::frontend::advice;
use crate::diagnostics::{Code, Diagnostic, Label};
use crate::syntax::whole_module::{WholeModule, first_form, has_extra_closer};

/// The most further whole modules that the error points at.
const MAX_OTHERS: usize = 3;

impl Project<'_> {
    /// One error for all of a module's parts that are whole modules. There is none if no other part
    /// has fields: a whole module may follow a file of comments.
    pub(super) fn whole_part_error(&self, module: ModuleId) -> Option<Diagnostic> {
        let parts = Some(self.parts(module)).filter(|parts| parts.len() > 1)?;
        let mut wholes = parts.iter().filter_map(|&it| Some((it, WholeModule::of(self.text(it))?)));
        let (file, WholeModule { opener, closer }) = wholes.next()?;
        // With the parts `(module (func $a))`, `(func $b)` and `)`, the first has a stray `)`.
        let mut with_code = parts.iter().skip_while(|&&part| first_form(self.text(part)).is_none());
        if with_code.next() == Some(&file) && with_code.any(|&it| has_extra_closer(self.text(it))) {
            return None;
        }
        let label =
            |file: FileId, span: Span, message: &str| Label { file, ..Label::new(span, message) };
        let others = wholes.take(MAX_OTHERS);
        let mut others =
            Vec::from_iter(others.map(|(it, whole)| label(it, whole.opener, "so is this file")));
        if others.is_empty() {
            let mut rest = parts.iter().filter(|&&it| it != file);
            let (other, (form, _)) = rest.find_map(|&it| Some((it, first_form(self.text(it))?)))?;
            others.push(label(other, form, "this is outside that module"));
        }
        let message =
            format!("`{}` is a whole module, and cannot be a part of one", self.name(file));
        let mut error = Diagnostic::new(Code::UnexpectedToken, opener, message)
            .label(closer, "the module ends here")
            .note("parts are joined as text: to make this file a part, remove its `(module` and this `)`")
            .note(advice("to keep separate modules, assemble each by itself; `wgc check --link` checks their imports", "to keep separate modules, list each by itself in `modules`"));
        error.labels.iter_mut().for_each(|label| label.file = file);
        error.labels.extend(others);
        Some(error)
    }
}
