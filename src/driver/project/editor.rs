//! What an editor asks of a project, beside its diagnostics.
//!
//! An editor's features work on a module's text. That text's map leads from a place in a file to the
//! text and back, and [`Project::edits_in_files`] does the same for edits. [`Project::exporter`] and
//! [`link::exports`](crate::semantics::link::exports) lead from an import to its export.

use super::check::choices;
use super::{ModuleId, Project};
use crate::base::{FileId, MappedText, Offset, Span};

/// A module's text for one choice of arms.
pub(crate) struct ModuleText {
    pub text: MappedText<'static>,
    /// The arms that are off.
    pub off: Vec<(FileId, Span)>,
}

impl Project<'_> {
    /// The text of a module under the first value of each variable, as `asm` reads it. There is one
    /// whatever errors the module has.
    pub(crate) fn module_text(&self, module: ModuleId) -> ModuleText {
        let joined = self.join(module);
        joined.expand(&joined.first_choice()).owned(&joined)
    }

    /// The text of a module for each choice of arms that `check` tries, the first as above.
    pub(crate) fn module_texts(&self, module: ModuleId) -> Vec<ModuleText> {
        let joined = self.join(module);
        let Ok(combinations) = self.combinations(&joined) else {
            return vec![self.module_text(module)];
        };
        let (choices, _) = choices(&joined, &combinations);
        choices.iter().map(|choice| joined.expand(choice).owned(&joined)).collect()
    }
}

impl ModuleText {
    /// Where a place in a file is in this text, unless it is off or inside an annotation.
    pub fn offset(&self, file: FileId, at: Offset) -> Option<Offset> {
        self.text.map.to_text(file, at)
    }
}

impl super::text::Expanded<'_> {
    fn owned(self, joined: &super::text::Joined) -> ModuleText {
        let off = self.off.iter().filter_map(|&arm| joined.text.map.to_editable(arm)).flatten();
        let MappedText { text, map } = self.text;
        ModuleText { off: off.collect(), text: MappedText { text: text.into_owned().into(), map } }
    }
}
