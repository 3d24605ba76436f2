//! A `[[module]]` table, and the settings that it gives each of its modules.

use super::Config;
use crate::base::{Span, clip, nearest};
use crate::diagnostics::{Code, Diagnostic, conditional};
use crate::driver::ModuleSettings;
use crate::syntax::Tree;
use crate::syntax::conditional::{Condition, Variables};

/// A string of a `wgc.toml`.
#[derive(Clone)]
pub(super) struct Setting {
    pub span: Span,
    pub text: String,
}

pub(super) struct ModuleTable {
    /// `None` for `each`, where every file is a module that is named by its stem.
    pub name: Option<Setting>,
    pub files: Vec<Setting>,
    pub output: Option<Setting>,
    pub link: bool,
    pub variables: Option<Variables>,
    /// A valid list.
    pub features: String,
    pub when: When,
}

/// The key `when`.
pub(super) enum When {
    Always,
    /// One condition for every module of the table.
    All(Setting),
    /// The names of some modules of an `each`, with their conditions.
    Named(Vec<(Setting, Setting)>),
}

impl ModuleTable {
    /// Whether its files are read with other variables or features than the project's.
    pub fn changes_reading(&self) -> bool {
        self.variables.is_some() || !self.features.is_empty()
    }

    /// The settings of the table's modules, which have these `names`.
    pub fn settings(
        &self,
        names: &[&str],
        config: &Config,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<ModuleSettings> {
        let shared = self.shared_settings(config);
        let variables = shared.variables.clone().unwrap_or_default();
        let mut all = vec![shared; names.len()];
        match &self.when {
            When::Always => {}
            When::All(text) => {
                let condition = condition(text, &variables, errors);
                all.iter_mut().for_each(|settings| settings.condition = condition.clone());
            }
            When::Named(conditions) => {
                for (name, text) in conditions {
                    match names.iter().position(|&it| it == name.text) {
                        Some(it) => all[it].condition = condition(text, &variables, errors),
                        None => errors.push(unknown_module(name, names)),
                    }
                }
            }
        }
        all
    }

    /// The table's `define` and `features` go over the project's, and the flags go over both.
    fn shared_settings(&self, config: &Config) -> ModuleSettings {
        let mut variables = config.variables.clone();
        if let Some(own) = &self.variables {
            let all = variables.get_or_insert_default();
            own.0.iter().for_each(|variable| all.set(&variable.name, variable.values.clone()));
            config.overrides.define_in(all);
        }
        let features = match &*self.features {
            "" => String::new(),
            own => format!("{own},{}", config.overrides.features),
        };
        ModuleSettings { variables, features, ..ModuleSettings::default() }
    }
}

/// Reads the text of a `when`, and reports what is wrong in it.
fn condition(
    Setting { span, text }: &Setting,
    variables: &Variables,
    errors: &mut Vec<Diagnostic>,
) -> Option<Condition> {
    let tree = Tree::strict(text).ok();
    let roots = tree.iter().flat_map(|tree| tree.roots()).filter(|root| !root.is_comment());
    let error = match roots.collect::<Vec<_>>()[..] {
        [root] => match Condition::read(root, variables) {
            Ok(condition) => return Some(condition),
            Err(error) => {
                let in_text = conditional::errors(text, &[error], variables).remove(0);
                Diagnostic::new(Code::Config, *span, in_text.message).notes_from(in_text.notes)
            }
        },
        _ => Diagnostic::new(Code::Config, *span, "expected one condition, as in an `(@if …)`")
            .note("for example, \"$debug\" or \"(not $wasi)\""),
    };
    errors.push(error);
    None
}

fn unknown_module(Setting { span, text }: &Setting, names: &[&str]) -> Diagnostic {
    let message = format!("this `[[module]]` has no module `{}`", clip(text));
    let error = Diagnostic::new(Code::Config, *span, message);
    match nearest(text, names.iter().copied()) {
        Some(name) => error.here(format!("did you mean `{name}`?")),
        None => error.note("a module of `each` is named by its file, without the extension"),
    }
}
