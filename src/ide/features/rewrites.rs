//! Changes that take a pass over the whole text: formatting, `wgc fix`, folding and unfolding.

use serde::{Deserialize, Serialize};

use crate::base::Span;
use crate::diagnostics::{Code, Diagnostic, Edit, Result};
use crate::ide::document::Document;
use crate::tools::fix::fix;
use crate::tools::fold::{self, Form};
use crate::tools::format::{FormatOptions, format_range};

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rewrite {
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
    pub fn format(
        &self,
        span: Span,
        options: &FormatOptions,
    ) -> Result<Option<Vec<(Span, String)>>> {
        match format_range(self.text, span.range(), options) {
            Ok(edits) => Ok(Some(edits.into_iter().map(|edit| (edit.span, edit.text)).collect())),
            Err(bug) if bug.diagnostics().iter().any(|it| it.code == Code::Internal) => Err(bug),
            Err(_) => Ok(None),
        }
    }

    /// A quick guess at whether [`Self::rewrite`] has anything to do.
    pub fn may_rewrite(&self, rewrite: Rewrite, span: Span) -> bool {
        let mut diagnostics = self.analysis().diagnostics.iter();
        if rewrite == Rewrite::FixAll {
            return diagnostics.flat_map(Diagnostic::fixes).any(|fix| fix.certain);
        }
        let funcs = self.module().funcs.iter().filter(|func| func.head.span.touches(span));
        let code = funcs.flat_map(|func| &func.body.instrs);
        let mut code = code.filter(|instr| !instr.op.closes_block());
        // Type errors do not prevent folding.
        code.any(|instr| instr.is_folded(self.text) == (rewrite == Rewrite::Unfold))
            && !diagnostics.any(|found| found.code.precedes_validation())
    }

    /// Fixes the whole text, or folds or unfolds the fields that `span` touches. Gives the span to
    /// replace with its new text, if anything changes, or else says why it cannot be done.
    pub fn rewrite(
        &self,
        rewrite: Rewrite,
        span: Span,
        options: &FormatOptions,
    ) -> Result<Option<(Span, String)>, String> {
        let edit = match rewrite {
            Rewrite::FixAll => {
                Ok(Some(Edit::replace(self.whole(), fix(self.text, &self.settings.options).text)))
            }
            Rewrite::Fold => self.refold(span, Form::Folded, options),
            Rewrite::Unfold => self.refold(span, Form::Flat, options),
        };
        let edit = edit.map_err(|error| {
            let reason = error.diagnostics().first().map_or("", Diagnostic::message);
            format!("cannot {}: {reason}", rewrite.title())
        })?;
        Ok(edit.map(|edit| (edit.span, edit.text)).filter(|(old, new)| self.source(*old) != new))
    }

    #[cfg(feature = "lsp")]
    fn refold(&self, span: Span, form: Form, options: &FormatOptions) -> Result<Option<Edit>> {
        fold::refold_range(self.text, span.range(), form, options)
    }

    /// Only a build with the server has `refold_range`, so this one takes the whole text.
    #[cfg(not(feature = "lsp"))]
    fn refold(&self, _: Span, form: Form, options: &FormatOptions) -> Result<Option<Edit>> {
        let refold = if form == Form::Folded { fold::fold } else { fold::unfold };
        Ok(Some(Edit::replace(self.whole(), refold(self.text, options)?)))
    }
}
