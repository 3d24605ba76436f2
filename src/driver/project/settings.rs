//! What one module of a project has in addition to the project's variables and features.

use super::{ModuleId, Project};
use crate::driver::Options;
use crate::language::Features;
use crate::syntax::conditional::{Condition, Variables};

static NO_VARIABLES: Variables = Variables(Vec::new());

/// The default leaves the project's settings as they are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ModuleSettings {
    /// All the variables that the module may test. They replace the project's.
    pub variables: Option<Variables>,
    /// The features of the module's own `wgc.toml`, if it is linked with the modules of another.
    /// They replace the project's.
    pub base_features: Option<Features>,
    /// A valid list of features, which is applied to those of the project.
    pub features: String,
    /// The module exists only under the values for which this holds. It refers to `variables`.
    pub condition: Option<Condition>,
}

impl ModuleSettings {
    /// The module's features, given the project's.
    pub fn features(&self, project: Features) -> Features {
        let base = self.base_features.unwrap_or(project);
        base.with_list(&self.features).expect("the list was checked when it was read")
    }

    /// Whether the module exists under the first value of each variable, which `asm` takes.
    pub fn is_built(&self) -> bool {
        let variables = self.variables.as_ref().unwrap_or(&NO_VARIABLES);
        self.condition.as_ref().is_none_or(|it| it.holds(&|number| &variables.0[number].values[0]))
    }
}

impl Project<'_> {
    pub(crate) fn configure(&mut self, module: ModuleId, settings: ModuleSettings) {
        self.modules[module.index()].settings = settings;
    }

    pub(crate) fn settings_of(&self, module: ModuleId) -> &ModuleSettings {
        &self.modules[module.index()].settings
    }

    /// The variables that a module may test.
    pub(crate) fn variables_of(&self, module: ModuleId) -> &Variables {
        self.variables_if_expanded(module).unwrap_or(&NO_VARIABLES)
    }

    /// `None` if the module's conditional annotations are off.
    pub(crate) fn variables_if_expanded(&self, module: ModuleId) -> Option<&Variables> {
        self.settings_of(module).variables.as_ref().or(self.variables.as_ref())
    }

    /// The options for reading a module, given the project's.
    pub(crate) fn options_for(&self, module: ModuleId, options: &Options) -> Options {
        Options {
            features: self.settings_of(module).features(options.features),
            is_joined: self.parts(module).len() > 1,
            ..options.clone()
        }
    }

    /// Leaves every variable only the value that `asm` takes.
    pub(crate) fn keep_first_values(&mut self) {
        let own = self.modules.iter_mut().map(|module| &mut module.settings.variables);
        for variables in own.chain([&mut self.variables]).flatten() {
            variables.0.iter_mut().for_each(|variable| variable.values.truncate(1));
        }
    }
}
