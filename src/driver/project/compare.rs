//! Compares a project with an edited copy, variant by variant, so that `fix` can check its result.

use super::configurations::Configuration;
use super::text::Joined;
use super::{ModuleId, Project};
use crate::base::Span;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::conditional::{self, Reader};
use crate::driver::Options;

impl Project<'_> {
    /// An error for each module with shared text whose program the edits changed: `is_same` is
    /// false for one of its variants in `self` and in `edited`. Unlisted variants are compared too.
    pub(crate) fn changed_programs(
        &self,
        edited: &Project,
        options: &Options,
        is_same: impl Fn(&str, &str, &Options) -> bool + Sync,
    ) -> Vec<Diagnostic> {
        let threads = self.threads();
        let is_edited = Vec::from_iter(self.files().map(|it| self.text(it) != edited.text(it)));
        let errors = threads.map(self.modules(), |module| {
            let file = *self.parts(module).iter().find(|part| is_edited[part.index()])?;
            let old = Some(self.join(module)).filter(|it| self.has_shared_text(module, it))?;
            let (new, options) = (edited.join(module), self.options_for(module, options));
            let mut configurations = old.configurations(&old.combinations().ok()?);
            configurations.extend(old.unlisted(configurations.iter())?);
            let error_count =
                |it: &Joined| it.errors.len() + usize::from(it.conditionals.is_malformed());
            let are_same = threads.map(&configurations, |configuration| {
                let [before, after] = [&old, &new].map(|it| it.expand(configuration).text.text);
                error_count(&new) <= error_count(&old) && is_same(&before, &after, &options)
            });
            let configuration = &configurations[are_same.iter().position(|is_same| !is_same)?];

            let (before, after) = (self.text(file), edited.text(file));
            let same = before.bytes().zip(after.bytes()).take_while(|(a, b)| a == b).count();
            let at = before.floor_char_boundary(same);
            let reader = self.reader(module, &old, configuration);
            Some(conditional::changed_program(file, Span::of(at..at), &reader))
        });
        errors.into_iter().flatten().collect()
    }

    /// A variant, as a message names it.
    pub(super) fn reader<'r>(
        &'r self,
        module: ModuleId,
        joined: &'r Joined,
        configuration: &'r Configuration,
    ) -> Reader<'r> {
        let values = (!configuration.is_forced()).then(|| joined.tested_values(configuration));
        Reader { module: self.module_name(module), values }
    }
}
