//! Changes that take a pass over the whole text: formatting, `wgc fix`, folding and unfolding.

use serde::{Deserialize, Serialize};

use crate::base::{FileId, Span};
use crate::diagnostics::{Code, Diagnostic, Edit, Result};
use crate::ide::document::{Document, touches};
use crate::ide::project::{Snapshot, View};
use crate::tools::fix::fix_modules;
use crate::tools::fold::{self, Form};
use crate::tools::format::{FormatOptions, Part, format_part_range};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Rewrite {
    FixAll,
    Fold,
    Unfold,
}

impl Rewrite {
    pub const ALL: [Rewrite; 3] = [Rewrite::FixAll, Rewrite::Fold, Rewrite::Unfold];

    pub fn title(self) -> &'static str {
        match self {
            Rewrite::FixAll => "apply every fix that keeps the meaning",
            Rewrite::Fold => "fold instructions",
            Rewrite::Unfold => "unfold instructions",
        }
    }
}

impl Document<'_> {
    /// Edits that each change one run of white space, so cursors stay where they are. `None` if a
    /// token or a parenthesis is wrong, which has its diagnostic. An error is a bug in wgc.
    pub(crate) fn format(
        &self,
        span: Span,
        options: &FormatOptions,
        part: Part,
    ) -> Result<Option<Vec<(Span, String)>>> {
        match format_part_range(self.text, span.range(), options, part) {
            Ok(edits) => Ok(Some(edits.into_iter().map(|edit| (edit.span, edit.text)).collect())),
            Err(bug) if bug.diagnostics().iter().any(|it| it.code == Code::Internal) => Err(bug),
            Err(_) => Ok(None),
        }
    }
}

impl<'a> Snapshot<'a> {
    /// A quick guess at whether [`Self::rewrite`] has anything to do.
    pub fn may_rewrite(&self, rewrite: Rewrite, file: FileId, view: View, span: Span) -> bool {
        if rewrite == Rewrite::FixAll {
            let mut fixes = self.diagnostics(file).iter().flat_map(Diagnostic::fixes);
            return fixes.any(|fix| fix.certain && fix.edits.iter().all(|edit| edit.file == file));
        }
        let document = view.document;
        let funcs = document.module().funcs.iter().filter(|func| touches(func.head.span, span));
        let code = funcs.flat_map(|func| &func.body.instrs);
        let mut code = code.filter(|instr| !instr.op.closes_block());
        // Type errors do not prevent folding.
        code.any(|instr| document.locator().is_form(instr.at) == (rewrite == Rewrite::Unfold))
            && !document.analysis().diagnostics.iter().any(|it| it.code.precedes_validation())
    }

    /// Fixes all of `file`, or folds or unfolds the fields that `span` of `view` touches. Gives an
    /// edit and the view whose text it changes, or else says why it cannot be done.
    pub fn rewrite(
        &'a self,
        rewrite: Rewrite,
        file: FileId,
        view: View<'a>,
        span: Span,
        options: &FormatOptions,
    ) -> Result<Option<(View<'a>, Edit)>, String> {
        let form = match rewrite {
            Rewrite::Fold => Form::Folded,
            Rewrite::Unfold => Form::Flat,
            Rewrite::FixAll => {
                let (alone, modules) = (self.alone(file), self.project.modules_of(file));
                let options = &alone.document.settings.options;
                let mut fixed = fix_modules(self.project, modules, options, |other| other == file);
                let text = fixed.swap_remove(file.index()).text;
                return Ok(Some((alone, Edit::replace(alone.document.whole(), text))));
            }
        };
        let edit = fold::refold_range(view.document.text, span.range(), form, options);
        edit.map(|edit| Some((view, edit?))).map_err(|error| {
            let reason = error.diagnostics().first().map_or("", Diagnostic::message);
            format!("cannot {}: {reason}", rewrite.title())
        })
    }
}
