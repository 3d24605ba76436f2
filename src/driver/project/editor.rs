//! The queries that an editor makes of a project, other than for diagnostics.
//!
//! An editor's features work on a module's joined text. That text's map converts between offsets in
//! the files and in the text, and [`Project::edits_in_files`] converts edits. [`Project::exporter`]
//! finds the module that an import names.

use std::sync::Arc;

use super::configurations::Configuration;
use super::{ModuleId, Project};
use crate::base::{FileId, MappedText, Span};
use crate::driver::{History, MIN_RECHECKED_LEN};
use crate::syntax::conditional::BadAnnotations;

/// A module's text for one choice of arms.
pub(crate) struct ModuleText {
    pub text: MappedText<'static>,
    /// The arms that are off.
    pub off: Vec<(FileId, Span)>,
}

impl Project<'_> {
    /// Lets [`Project::check`] use and renew the earlier checks in `history`, if the project is large.
    pub(crate) fn use_history(&mut self, history: &Arc<History>) {
        let len: usize = self.files.iter().map(|file| file.text.len()).sum();
        self.history = (len >= MIN_RECHECKED_LEN).then(|| history.clone() as _);
    }

    pub(crate) fn has_history(&self) -> bool {
        self.history.is_some()
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.modules().any(|module| self.variables_if_expanded(module).is_some())
    }

    /// The text of a module for each choice of arms that `check` tries. The first is the one that
    /// `asm` reads, and is returned even if the module has errors.
    pub(crate) fn module_texts(&self, module: ModuleId) -> Vec<ModuleText> {
        let joined = self.join(module);
        let expand =
            |it: &Configuration| joined.expand_with(it, BadAnnotations::Keep).owned(&joined);
        let Ok(combinations) = joined.combinations() else {
            return vec![expand(&Configuration::first(joined.variables))];
        };
        joined.configurations(&combinations).iter().map(expand).collect()
    }
}

impl super::text::Expanded<'_> {
    fn owned(self, joined: &super::text::Joined) -> ModuleText {
        let off = self.off.iter().filter_map(|&arm| joined.text.map.to_editable(arm)).flatten();
        let MappedText { text, map } = self.text;
        ModuleText { off: off.collect(), text: MappedText { text: text.into_owned().into(), map } }
    }
}
